"""The words for months, quarters, halves and weeks, and what a label means without its year."""

import re
from enum import IntEnum
from functools import lru_cache

from engine.reading.column_names import normalise_text
from engine.reading.times.east_asian import westernised


class Span(IntEnum):
    """How long a time a label stands for."""

    DAY = 0
    WEEK = 1
    MONTH = 2
    QUARTER = 3
    HALF = 4
    YEAR = 5


# English, German, French, Spanish, Italian, Portuguese, Dutch, the Nordic languages, Polish, Czech, Turkish, Russian,
# and then Hungarian and Indonesian.
_MONTH_WORDS = (
    "january januar janner janvier enero gennaio janeiro januari tammikuu styczen stycznia leden ocak январь января",
    "february februar fevrier febrero febbraio fevereiro februari helmikuu luty lutego unor subat февраль февраля",
    "march mar marz maerz mrz mars marzo marco maart mrt marts maaliskuu marzec marca brezen mart март марта "
    "marcius maret",
    "april avril abril aprile huhtikuu kwiecien kwietnia duben nisan апрель апреля aprilis",
    "may mai mayo maggio maio mei maj toukokuu maja kveten mayıs май мая majus",
    "june juni juin junio giugno junho kesakuu czerwiec czerwca cerven haziran июнь июня junius",
    "july juli juillet julio luglio julho heinakuu lipiec lipca cervenec temmuz июль июля julius",
    "august aout agosto augustus augusti elokuu sierpien sierpnia srpen agustos август августа augusztus agustus",
    "september septembre septiembre setiembre settembre setembro syyskuu wrzesien wrzesnia zari eylul "
    "сентябрь сентября szeptember",
    "october oktober octobre octubre ottobre outubro lokakuu pazdziernik pazdziernika rijen ekim октябрь октября",
    "november novembre noviembre novembro marraskuu listopad listopada kasım ноябрь ноября",
    "december dezember decembre diciembre dicembre dezembro desember joulukuu grudzien grudnia prosinec aralık "
    "декабрь декабря",
)


def _month_table() -> dict[str, int]:
    """Every name, and every abbreviation that fits only one month."""
    whole = {word: month for month, words in enumerate(_MONTH_WORDS, 1) for word in normalise_text(words).split()}
    seasons = {"djfmamjjasondj"[month - 1 : month + 2]: month for month in range(1, 13)}  # DJF is centred on January
    fits: dict[str, set[int]] = {}
    for word, month in whole.items():
        for length in (3, 4, 5):
            fits.setdefault(word[:length], set()).add(month)
    return {start: min(months) for start, months in fits.items() if len(months) == 1} | seasons | whole


MONTHS = _month_table()
ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_ORDINAL = re.compile(r"\b(?:(first)|(second)|(third)|(fourth))\b")
_PERIOD_WORDS = {
    Span.QUARTER: "q fq qtr quarter quartal t trim trimestre k kv kwartaal kvartal kwartal кв квартал triwulan",
    Span.HALF: "h s half semester semestre halbjahr hj",
    Span.MONTH: "m mm month p period thang",
    Span.WEEK: "w wk kw week woche semaine semana v u",
    Span.YEAR: "fy cy f y yr year jj a x",
}
PERIODS = {word: span for span, words in _PERIOD_WORDS.items() for word in words.split()}
_WEEKDAYS = (
    "mon monday tue tues tuesday wed wednesday thu thur thurs thursday fri friday sat saturday sun sunday "
    "mo di mi do fr sa so montag dienstag mittwoch donnerstag freitag samstag sonntag "
    "lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miercoles jueves viernes sabado domingo"
)
_FILLERS = frozenset(f"st nd rd th er e o de del of to г {_WEEKDAYS}".split())
MONTHS_IN = {Span.MONTH: 1, Span.QUARTER: 3, Span.HALF: 6, Span.YEAR: 12}
FOOTNOTE = re.compile(
    r"\s*(?:\*+|†|\[[^\]]*\]|\((?:[a-z .]+|\d)\)|(?<=\d) [pre]/?|(?<=\d) \d[)/]|(?<=^\d{4})\d[)/])$|^'"
)
MAX_LENGTH = 70
PERIOD_DAYS = 28  # in each of thirteen periods a year


def is_bare_part(text: str) -> bool:
    """Whether a text is a month's name or a quarter. Labels such as M3 or H1 are too often something else."""
    part = read_part(text)
    return part is not None and (not re.search("[0-9]", text) or (part[0] == Span.QUARTER and part[1] <= 4))


@lru_cache(maxsize=4096)
def read_part(text: str) -> tuple[Span, int] | None:
    """A month, quarter, half or week without its year: "March", "M03", "Q1", "1st quarter", "Jan-Mar" or "II"."""
    words, numbers = tokens(text)
    if len(words) == 1 and not numbers and words[0] in ROMAN:
        return Span.QUARTER, ROMAN[words[0]]
    return part_named(words, numbers)


def tokens(text: str) -> tuple[list[str], list[str]]:
    """A label's words and its numbers. It has neither if it holds signs that no date has."""
    text = FOOTNOTE.sub("", normalise_text(westernised(text[:MAX_LENGTH])))
    if re.search(r"[^\w\s.,/:'’°-]|^-", text):
        return [], []
    text = _ORDINAL.sub(lambda word: str(word.lastindex), text)
    words = [word for word in re.findall(r"[^\W\d_]+", text) if word not in _FILLERS]
    return words, re.findall("[0-9]+", text)


def part_named(words: list[str], numbers: list[str]) -> tuple[Span, int] | None:
    months = [MONTHS.get(word, 0) for word in words]
    if len(words) == 1 and months[0] and not numbers:
        return Span.MONTH, months[0]
    if len(words) == 2 and not numbers and months[0] % 3 == 1 and months[1] == months[0] + 2:
        return Span.QUARTER, months[1] // 3
    if len(words) == 2 and not numbers and months[0] and words[1] in ("qtr", "quarter"):  # named by its last month
        return Span.QUARTER, (months[0] + 2) // 3
    counts = [int(number) for number in numbers] + [ROMAN[word] for word in words if word in ROMAN]
    kinds = [word for word in words if word not in ROMAN]
    if len(counts) != 1 or len(kinds) != 1 or PERIODS.get(kinds[0], Span.YEAR) == Span.YEAR:
        return None
    return PERIODS[kinds[0]], counts[0]
