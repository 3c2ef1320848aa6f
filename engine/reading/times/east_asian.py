"""Chinese, Japanese and Korean dates, spelt as their Western equivalents."""

import re
import unicodedata

# The year before each era's first. 民國 is Taiwan's.
_ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018, "民國": 1911, "民国": 1911}
_ERAS |= {"M": 1867, "T": 1911, "S": 1925, "H": 1988, "R": 2018, "昭": 1925, "平": 1988, "令": 2018}
_ERA_YEAR = re.compile(rf"^({'|'.join(_ERAS)})\.? ?([0-9]{{1,3}})(?= ?年|([./-])[0-9]{{1,2}}\3[0-9])")
_TAIWANESE_YEAR = re.compile(r"^(1[0-2][0-9])(?=年|/[0-9]{2}/[0-9]{2}$)")
_KOREAN_QUARTER = re.compile(r"^([0-9]{4})\. ?([1-4])/4$")
_JAPANESE_QUARTER = re.compile(r"^([0-9]{4}[/ ] ?)?(?:1- ?(3)|4- ?(6)|7- ?(9)|10-(12))\.$")  # by its months
_DIGITS = str.maketrans("〇零一二三四五六七八九元", "001234567891")
_RESPELLINGS = (
    (r"\([月火水木金土日월화수목금토일]\)|(?:星期|周)[1-6日天]$|[月火水木金土日]曜日?|[份末度]|현재", ""),
    (r"\([^)]*年\)$|(?<=/[0-9]{2})期$", ""),  # the year in another calendar; "term"
    (r"第? ?(?:1-)?([1-4]) ?(?:季|4半期|분기)", r" Q\1"),
    (r"上半?[年期]|상반기", " H1"),
    (r"下半?[年期]|하반기", " H2"),
    (r"第? ?([0-9]+) ?[周週주]", r" W\1"),
    (r"([0-9]+) ?[-~〜] ?([0-9]+)月期?", lambda m: f" Q{int(m[2]) // 3}" if _is_quarter(m[1], m[2]) else "?"),
    (r"^([0-9]{1,2}) ?[月월]$", r"M\1"),
    (r" ?(?:[年년日일]|[月월]期?) ?", "-"),
)


def westernised(text: str) -> str:
    """Such as 2022-Q4 for 2022年第四季度, and 2019.4.8 for H31.4.8. Other text stays as it is."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_DIGITS)
        text = re.sub("([1-9]?)十([1-9]?)", lambda tens: (tens[1] or "1") + (tens[2] or "0"), text)
    text = _ERA_YEAR.sub(lambda era: str(_ERAS[era[1]] + int(era[2])), text)
    text = _TAIWANESE_YEAR.sub(lambda year: str(_ERAS["民國"] + int(year[1])), text)
    text = _KOREAN_QUARTER.sub(r"\1 Q\2", text)
    text = _JAPANESE_QUARTER.sub(lambda months: f"{months[1] or ''}Q{int(months[months.lastindex or 0]) // 3}", text)
    if text.isascii():
        return text
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text.strip().rstrip("-")


def _is_quarter(first: str, last: str) -> bool:
    return int(first) % 3 == 1 and int(last) == int(first) + 2
