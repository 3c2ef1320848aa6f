"""Column names: making them distinct, finding one as a person would type it, and what they hint at."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral

from engine.errors import InputError
from engine.wording import listed

_ROLE_WORDS = {
    "year": "year years yr yy yyyy jahr annee an ano anno anio jaar ar aar vuosi rok ev yil год 年 年份 年度 fy 연도",
    "half": "half semester semestre halbjahr",
    "quarter": "quarter quarters qtr qrt q quartal trimestre kwartaal kvartal kwartal квартал 季度 四半期",
    "month": "month months mon mo mm mn mth monat mois mes mese maand manad maned kuukausi miesiac mesic месяц 月 月份",
    "week": "week weeks wk woche kw semaine semana settimana vecka uge uke viikko tydzien неделя",
    "day": "day days dd dy da doy tag jour dia giorno dag paiva dzien день 日",
    "hour": "hour hours hr hh he stunde heure hora ora uur timme godzina час",
    "minute": "minute minutes min mi minuto",
    "second": "second seconds sec ss",
    "date": "date dates datetime time timestamp period periods ds dt t datum zeit zeitraum periode fecha data periodo "
    "tiempo temps tid tijd perioden tarih epoch unix yyyymm yyyymmdd yearmonth ym дата "
    "日期 日付 年月 年月日 时间 時間 日時",
    "row": "index idx id no nr n row rows rownames obs observation unnamed step x",
    "value": "value values obsvalue close closelast y wert valeur valor valore waarde",
}
_ROLES = {word: role for role, words in _ROLE_WORDS.items() for word in words.split()}
TIME_PARTS = ("year", "half", "quarter", "month", "week", "day", "hour", "minute", "second")
TIME_ROLES = (*TIME_PARTS, "date")
_QUALIFIERS = frozenset(
    "of the number num no nr name id code calendar fiscal financial iso ending end beginning start ref reference "  # noqa: SIM905
    "utc local obs observation decimal frac fraction epi ms s settlement trading delivery".split()
)


def normalise_text(text: str) -> str:
    """Text without its case, accents and spare spaces."""
    if not text.isascii():
        text = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return " ".join(text.casefold().split())


def role(name: str) -> str | None:
    """What a name says of its column: one of TIME_ROLES, "row" for row numbers, or "value"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"[(\[].*", "", name))
    words = re.findall(r"[^\W\d_]+", normalise_text(spaced))
    if "".join(words) in _ROLES:
        return _ROLES["".join(words)]
    if words == ["day", "of", "year"]:
        return "day"
    keywords = [word for word in words if word not in _QUALIFIERS]
    if keywords and all(_ROLES.get(word) in TIME_ROLES for word in keywords):
        return _ROLES[keywords[0]] if len(keywords) == 1 or "of" in words else "date"
    return "date" if {"date", "datum", "fecha", "timestamp"} & set(keywords) and "to" not in keywords else None


def deduplicate(names: Iterable[str]) -> tuple[str, ...]:
    """The names, with a number after each repeat."""
    repeats: dict[str, int] = {}
    for name in names:
        unused = name
        while unused in repeats:
            repeats[name] += 1
            unused = f"{name} ({repeats[name]})"
        repeats[unused] = 1
    return tuple(repeats)


@dataclass(frozen=True)
class ColumnNames:
    """The name of each column, and the other labels that stand above it in the file."""

    names: tuple[str, ...]
    aliases: tuple[tuple[str, ...], ...] = ()
    former: tuple[str, ...] = ()  # plainer names, such as "Houses (3)", which programs and saved files may hold
    offset: int = 0  # the file's columns to the left of these

    def find(self, column: str | int) -> int:
        """The position of a column, whatever the case, accents and spaces of the name."""
        if isinstance(column, Integral) and not isinstance(column, bool) and self.holds(int(column)):
            return int(column) - self.offset
        if (text := str(column)) in self.names:
            return self.names.index(text)
        matches = [self.former.index(text)] if text in self.former else self.headed_by(text)
        if len(matches) == 1:
            return matches[0]
        if matches:
            names = listed([self.names[place] for place in matches])
            raise InputError(f"Several columns go by '{text}'. Choose one of {names}.")
        raise InputError(f"The file has no column {column!r}. Choose one of {listed(self.names)}.")

    def holds(self, column: str | int) -> bool:
        return bool(self.headed_by(column)) if isinstance(column, str) else 0 <= column - self.offset < len(self.names)

    def headed_by(self, text: str) -> list[int]:
        """The columns with this name, or else with this among their other labels."""
        numbered = (f"column {self.offset + place + 1}" for place in range(len(self.names)))
        for labels in (zip(self.names), zip(self.former), self.aliases, zip(numbered)):
            if found := [place for place, own in enumerate(labels) if _key(text) in map(_key, own)]:
                return found
        return []


def _key(name: str) -> str:
    return re.sub(r"[\s_]", "", normalise_text(name))
