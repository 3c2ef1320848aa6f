"""Telling Japanese, Chinese and Korean encodings apart by a few words, which is too little for a general detector."""

import re
from typing import NamedTuple


class _Encoding(NamedTuple):
    name: str
    everyday: tuple[tuple[int, int], ...]  # the codes of its standard's first level, and of its punctuation
    frequent: str  # a pattern for the characters that tables of data use most


_JAPANESE = (
    "[ぁ-ヶー年月日付時間期週曜半四度分秒値終始高安価格数量額売上買出来入金円千万百億合計総平均率比前同指人口気温最低降水"
    "湿風速電力需要実績予測生産販費消者物収益利業店舗商品名称地域都道府県市区町村国全東京大阪男女件客注文在庫単位項目番号"
    "株式為替準基純資経営輸雇用失賃性新規感染死亡発使残台車宅世帯取引当所]"
)
_ENCODINGS = (
    _Encoding(
        "cp932", ((0xA6, 0xDF), (0x8140, 0x81AC), (0x824F, 0x8258), (0x829F, 0x8396), (0x889F, 0x9872)), _JAPANESE
    ),
    _Encoding(
        "gb18030",
        ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9)),
        "[年月日期时间季度周份第一二三四数值量额价格销售收入开盘最高低成交涨跌幅金元万亿千百吨合计总平均率比同环增长指标人口"
        "气温降水雨湿风速电力负荷用生产消费者物利润业商品名称地区省市县国全北京上海单位订客流库存序号编代码股票汇资本出进居"
        "民工农当累实际预测据货币供应房面积发的中类别净营支余确诊新车浓质]",
    ),
    _Encoding(
        "cp949",
        ((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)),
        "[년연월일자날짜시간분기주도값수량액가격매출판종고저거래금원천만억합계총평균율률비전동지인구온최강습풍속력사용생산소"
        "물익업상품명역국서울단위문객재번호코드환입실적예측대건이의현황증감점항목]",
    ),
    _Encoding(
        "big5",
        ((0xA140, 0xA3BF), (0xA440, 0xC67E)),
        "[年月日期時間季度週份數值量額價格銷售收入開盤最高低成交漲跌幅金元萬億千百噸合計總平均率比增指標人口氣溫降水雨濕風速"
        "電力用生產消費者物利業商品名稱地區縣市國全台臺北單位訂客庫存序號編代碼股票匯資本出進民工當累實際的中類別營]",
    ),
    _Encoding("euc_jp", ((0xA1A1, 0xA5F6), (0xB0A1, 0xCFD3)), _JAPANESE),
)
# Two letters of another alphabet may decode to an everyday character, so those alone do not reach the score needed.
_FREQUENT_SCORE, _DISTINCT_SCORE, _EVERYDAY_SCORE, _MIN_SCORE = 1.0, 0.7, 0.35, 0.5
_SAMPLE_BYTES, _SAMPLE_WORDS = 1 << 20, 500


def east_asian_encoding(data: bytes) -> str | None:
    """The encoding in which the words look most like the headers of a table, if they do in any."""
    runs = dict.fromkeys(re.findall(rb"[@-\xff]{1,200}", data[:_SAMPLE_BYTES]))  # a second byte may be any from "@" up
    words = b" ".join([run for run in runs if not run.isascii()][:_SAMPLE_WORDS])
    scores = {encoding.name: _score(words, encoding) for encoding in _ENCODINGS}
    best = max(scores, key=lambda name: scores[name])
    return best if scores[best] > _MIN_SCORE else None


def _score(words: bytes, encoding: _Encoding) -> float:
    text = words.decode(encoding.name, errors="replace")
    characters = re.findall(r"[^\x00-\x7f]", text)
    if text.count("\ufffd") > len(characters) / 50:
        return 0.0
    # One character among Latin letters is an accent or an apostrophe that has swallowed its neighbour.
    runs = re.findall(r"[^\x00-\x7f]{2,}|(?<![A-Za-z])[^\x00-\x7f](?![A-Za-z])", text)
    total = sum(_character_score(char, encoding, len(run) > 1) for run in runs for char in run)
    return total / max(len(characters), 1)


def _character_score(char: str, encoding: _Encoding, is_in_word: bool) -> float:
    if re.match(encoding.frequent, char):
        return _FREQUENT_SCORE
    code = char.encode(encoding.name, errors="replace")
    if not any(low <= int.from_bytes(code) <= high for low, high in encoding.everyday):
        return 0.0
    # The Windows code pages for other alphabets have few letters from 0x80 to 0xBF.
    is_distinct = is_in_word and char.isalpha() and len(code) == 2 and any(0x80 <= byte < 0xC0 for byte in code)
    return _DISTINCT_SCORE if is_distinct else _EVERYDAY_SCORE
