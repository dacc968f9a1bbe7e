"""Only a plain release ends a hold: in a status cell, a remark or a heading."""

import pytest

from solver.domain import SHIPS, Box, Hold, Release, Voyage
from solver.reading import LayoutError, ReadOptions, read_bookings, read_changes
from solver.text import msg

A, B = "QZXU7001007", "QZXU7001373"
PORTS = ("Wuhan", "Shanghai")
VOYAGE = Voyage(SHIPS["S1"], PORTS, (Box(A, *PORTS, 9_000, on_hold=True), Box(B, *PORTS, 9_000)))


def each(text):
    """Return the phrasings that bars and line ends part. A ¶ is a line end within one."""
    parts = (part.strip() for line in text.splitlines() for part in line.split("|"))
    return [part.replace("¶", "\n") for part in parts if part]


def effect(status, heading="海关状态"):
    """Return what a status does to a held box and a planned one."""
    read = read_changes(f'箱号;{heading}\n{A};"{status}"\n{B};"{status}"'.encode(), "f", VOYAGE)
    kinds = {type(action) for event in read.events for action in event.actions}
    outcomes = {"release": Release in kinds, "hold": Hold in kinds, "problem": read.problems}
    return " ".join(name for name, found in outcomes.items() if found)


def booked(heading, cell, **options):
    text = f'箱号;POL;POD;weight_kg;{heading}\n{A};X;Y;9000;"{cell}"'
    return read_bookings(text.encode(), "f", ReadOptions(**options))


STATUSES = {
    "release": """放行|已放行|海关已放行|海關已放行|查验放行|查验后已放行|已结关|结关|放行成功
        【放行】|已放行 ✓|Released|RELEASED.|Customs cleared|Released by customs|Hold lifted
        Vrijgegeven|Freigegeben|Zollfreigabe erteilt""",
    "hold": """无放行信息|暂无放行信息|未查到放行记录|放行被撤销|放行已被撤销|放行被取消|放行作废
        放行异常|撤销放行|暂缓放行|放行失败|放行被撤銷|放行信息已删除|已放行(已撤销)|放行后查验
        查验后放行|放行了再装|删单|退单|布控|已布控|查验未通过|未结关
        release revoked|Release cancelled
        release withdrawn|Released - revoked|release suspended|no release|No customs release
        if released|once cleared|hold until released|Release refused|Freigabe widerrufen
        keine Freigabe|Zollfreigabe storniert|vrijgave ingetrokken|geen vrijgave
        解除放行|放行已解除|Freigabe aufgehoben""",
    "": """审结|已审结|运抵正常|人工审核|已申报|待放行|查验完毕|not yet cleared|awaiting release
        noch nicht freigegeben|nog niet vrijgegeven""",
    "problem": """放行?|放行？|❌放行|放行 ×|部分放行|申请放行|放行中|预放行|担保放行
        即将放行|码头放行|放行指令|Released?|release requested|partly released|to be released
        conditional release|release due 24/12|released in error|Freigabe beantragt
        wird freigegeben|vrijgave aangevraagd|其他|是""",
}


@pytest.mark.parametrize("wanted", STATUSES)
def test_a_status_releases_only_as_a_whole_known_phrase(wanted):
    statuses = each(STATUSES[wanted])
    assert {status: effect(status) for status in statuses} == dict.fromkeys(statuses, wanted)
    for status in statuses:
        boxes = booked("海关状态", status).boxes
        assert any(box.customs == "released" for box in boxes) == (wanted == "release"), status


@pytest.mark.parametrize("heading", ["放行状态", "查验状态", "处理结果", "Status"])
def test_the_heading_makes_no_release_of_other_words(heading):
    found = [effect(status, heading) for status in ("已放行", "放行被撤销", "申请放行")]
    assert found == ["release", "hold", "problem"]


def test_a_revocation_holds_even_where_uncleared_boxes_are_planned():
    assert booked("Customs", "release revoked", uncleared="plan").boxes[0].on_hold
    assert not booked("Customs", "no release", uncleared="plan").boxes[0].on_hold


@pytest.mark.parametrize(
    ("language", "remedies"), [("en", "released held pending"), ("zh", "放行 扣箱 待放行")]
)
def test_the_remedy_for_an_unknown_status_is_accepted(language, remedies):
    (problem,) = booked("海关状态", "其他").problems
    assert problem.message == msg("reading.bad_status", value="其他")
    assert all(word in problem.message.text(language) for word in remedies.split())
    assert list(map(effect, remedies.split())) == ["release", "hold", ""]


@pytest.mark.parametrize("heading", ["Release revoked", "Release required", "放行撤销", "待放行"])
def test_a_yes_under_a_heading_that_only_mentions_a_release_is_asked_about(heading):
    with pytest.raises(LayoutError, match=heading):
        booked(heading, "Y")


def test_a_remark_ends_its_hold_only_by_a_plain_release():
    held = each("""on hold until released|do not load until cleared|customs hold, to be lifted
        海关查验，放行被撤销|放行作废|release revoked|查验完成后再装|扣留，申请解除|无放行信息
        查验已放行，又被扣留|customs hold lifted?|放行了再装""")
    free = each("""customs hold lifted|海关查验已完成，汽车配件|查验放行|扣留已解除|Hold 2
        customs inspection completed 12/03|已放行|telex release|Zollsperre aufgehoben""")
    assert [text for text in held + free if booked("备注", text).boxes[0].on_hold] == held
