"""Keeping a visitor's text as text in the languages that the pages write."""

import html
import re

_MARKUP = re.compile(r"[\\`*_{}\[\]<>#|~$&:]|^[-+=]|(?<=\d)[.)](?= |$)")
# Streamlit finds links, icons, emoji and arrows after escapes are undone, so an invisible joiner breaks them up.
_FOUND_LATER = re.compile(r":(?=//|[\w+/-]+:)|www(?=\.)|@(?=\w)|[-<>~](?=[>=]|-(?!\d))", re.IGNORECASE)
_JOINER = "\u2060"


def markdown(text: object) -> str:
    """For any Streamlit label, caption or message."""
    one_line = " ".join(str(text).split())
    return _MARKUP.sub(r"\\\g<0>", _FOUND_LATER.sub(rf"\g<0>{_JOINER}", one_line))


def plotly(text: object) -> str:
    """For a chart's titles and names, which are HTML with TeX between dollars and %{fields}."""
    return html.escape(str(text), quote=False).replace("$", "&#36;").replace("%{", "%&#123;")
