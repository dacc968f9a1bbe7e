"""Only a plain release ends a hold: in a status cell, a remark, a heading or a pasted message."""

import pytest

from solver.domain import SHIPS, Box, Hold, Release, Voyage
from solver.reading import LayoutError, ReadOptions, find_boxes, read_bookings, read_changes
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


MESSAGES = {
    "release": """{A}放行|{A} 已放行|{A}放行了|放行 {A}|{A}海关已放行，可以装船|{A}已經放行
        王经理，{A}已放行，请安排装船，谢谢|{A}、{B}都放行了|{A}查验完毕已放行|{A}解除扣留
        {A}昨天查验，今天已放行|以下箱子已放行：¶{A}¶{B}|{A}¶{B}¶以上放行|{B}还没放行，{A}已放行
        张三 10:32¶{A} 已放行[握手]|{A} 40HC 武汉 上海 21500 放行|{A} 已于12月20日10:30放行了
        {A}没问题可以装|{A}已结关|{A}已放行¶以下箱子不能装：¶{B}|{A} 已放行 ✅
        {A} released|Release {A}|{A} is released.|Customs has released {A} and {B}
        Hi Anna, {A} has been cleared by customs, thanks|{A} was held yesterday but is now released
        Hold lifted on {A}|{A} released at 14:30|Released:¶1. {A} 40HC¶2. {B}|{A} ok to load
        hold {B} and release {A}|{A} released, {B} not released|[10:32] Jan: {A} released
        Dear Jan,¶{A} is released.¶If you have any questions, call me.¶Best regards¶Anna Smit
        container;released¶{B};no¶{A};yes|{A} ist vom Zoll freigegeben|{A} is vrijgegeven""",
    "hold": """{A} 放行被撤销|{A}放行信息被海关删了|{A} 放行作废|{A}的放行被海关撤回了|取消放行 {A}
        {A} 无放行信息|{A} 放行了再装|{A}放行了我再通知你|放行的话 {A} 就装|{A}放行了才能装
        {A} 放行异常|{A}放行了，又被撤销了|{A}已放行但被撤销|{A} 放行被撤銷|{A}删单了|{A}等放行
        {A} release revoked|{A} release cancelled|The release of {A} has been withdrawn
        no release for {A}|{A} if released|load {A} once cleared|{A} not yet cleared
        {A} awaiting release|{A} was released, then revoked|{A} release suspended
        {A} Freigabe widerrufen|keine Zollfreigabe für {A}|{A} laden sobald freigegeben
        {A} vrijgave ingetrokken|{A} laden zodra vrijgegeven|{A} 解除放行|{A} 放行已解除
        {A} release removed|{A} Zollfreigabe aufgehoben""",
    "doubtful": """{A}应该放行了|{A}可能下午放行|{A}下午放行|{A} 15:00 放行|{A}申请放行|{A}快放行了
        {A}放行了吧|{A}放行了吗|{A}放行了没|{A}放行了通知我|听说{A}放行了|{A}放行中|请尽快放行{A}
        {A}放行了，才怪|{A}已放行。刚才说错了|{A}已放行¶{A}搞错了|如果{B}查验，{A}放行|{A} 放行 ❌
        交完税，{A}放行|以下箱子争取放行：¶{A}|{A}¶{B}有望放行|{A}海关还在看|海关还在看¶{A}
        {A}已放行¶{B}查验¶以上放行全部撤销|{A}不查了|{A}照装|{A}、{B}不查了|箱号 放行¶{A}¶{B} 是
        Is {A} released|has {A} been released?|{A} to be released|{A} may get released
        please release {A}|{A} release requested|{A} released by 15:00|{A} partly released
        {A} released, subject to payment|{A} released. Sorry, wrong box|{A} released in error
        We hope that¶{A} is released|{A} release revoked¶> {A} released|{A} release 24/12
        {A} wird freigegeben|Ist {A} freigegeben|{A} wordt morgen vrijgegeven|{A} removed
        {A}, is it released|{A} was released but¶customs changed their mind|{A}已放弃""",
    "": "{A}|{A}, {B}|1. {A} 40HC¶2. {B} 20GP|箱号：{A}",
}


@pytest.mark.parametrize("wanted", MESSAGES)
def test_a_pasted_release_is_sure_only_where_its_words_are_plain(wanted):
    def said(text):
        mentions = find_boxes(text.format(A=A, B=B), (A, B))
        (own,) = (mention for mention in mentions if mention.ids == (A,))
        return "doubtful" if own.doubtful else own.action

    messages = each(MESSAGES[wanted])
    assert {text: said(text) for text in messages} == dict.fromkeys(messages, wanted)


@pytest.mark.parametrize("words", ["不查了", "照装", "海关说不用查了", " load as planned"])
def test_a_go_ahead_offers_a_release_to_confirm(words):
    found = find_boxes(f"{A}、{B}{words}", (A, B))
    assert [(one.action, one.doubtful) for one in found] == [("release", True)] * 2


CORRECTED = """{A} 已放行¶张三：刚才发错了，是 {B} 放行|{A} 已放行¶发错了，是 {B}|{A}已放行¶是{B}
    {A}已放行¶更正：应为 {B} 已放行|{A}已放行¶说错了，不是这个，是 {B}|{A}已放行，不对，{B}查验
    {A} released¶sorry, wrong number, I meant {B}|{A} released. Correction: {B} is held
    Correction: {B} released¶> {A} released|{A} released¶oops|{A} released¶Typo, any questions call
    {A} freigegeben¶Korrektur: {B}|{A} vrijgegeven¶ik bedoel {B}|{A}已放行¶應為{B}"""


@pytest.mark.parametrize("text", each(CORRECTED))
def test_a_correction_leaves_no_release_sure(text):
    found = find_boxes(text.format(A=A, B=B), (A, B))
    assert all(one.corrected and (one.doubtful or one.action == "hold") for one in found)


def test_unknown_words_about_a_later_box_doubt_a_release():
    first, _ = find_boxes(f"{A} released\nmake that {B}", (A, B))
    assert first.doubtful
