"""Every sentence that a user reads, in each language, from one catalogue."""

from solver.text.messages import LANGUAGES, Message, catalogue, chained, msg, tonnes, tonnes_up

__all__ = ["LANGUAGES", "Message", "catalogue", "chained", "msg", "tonnes", "tonnes_up"]
