"""Holds a solve up at a known stage, however fast the machine is.

Run as a module, it is the dashboard with every solve stuck after its first new plan.
"""

import sys
import threading

from dashboard import desk, launcher
from solver.domain import Cancelled
from solver.planning import Watch, plan_voyage


class Gate:
    def __init__(self, free_stages=0):
        self.free_stages = free_stages
        self.reached, self.opened = threading.Event(), threading.Event()

    def plan_voyage(self, voyage, watch):
        def pause(planned):
            if len(planned.plans) - len(voyage.plans) == self.free_stages:
                self.reached.set()
                while not self.opened.wait(0.01):
                    if watch.cancelled():
                        raise Cancelled

        def on_plan(planned):
            watch.on_plan(planned)
            pause(planned)

        pause(voyage)
        return plan_voyage(voyage, Watch(watch.cancelled, on_plan))


if __name__ == "__main__":
    desk.plan_voyage = Gate(free_stages=1).plan_voyage
    sys.exit(launcher.main())
