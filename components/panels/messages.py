"""What the page says about itself, and text that it hands to the clipboard.

The browser fills these in, since they must also work while the server is away.
"""

from dash import ALL, Input, dcc, html, set_props
from dash.development.base_component import Component

from ..widgets.basics import attributes, dialog, part
from ..widgets.buttons import edit_button
from .callbacks import clientside_callback

# At the start of a CSV file, it tells Excel that letters such as µ and ₐ are UTF-8.
_BYTE_ORDER_MARK = "\ufeff"


def above_the_view() -> list[Component]:
    """Return the places for a warning about the connection, and for a notice with its remedies."""
    remedies = [
        html.Button("Try again", id="try-again", className="retry"),
        edit_button("Start afresh", "open", className="afresh"),
        html.Button("Reload", id="reload", className="reload"),
        html.Button("Dismiss", id="dismiss"),
    ]
    words = html.Div([html.B(id="notice-title"), part("notice-text")])
    tools = html.Div(remedies, className="tools")
    notice = part("notice-box", [words, tools], className="note warn", hidden=True)
    return [
        html.P(id="connection", className="note warn", role="alert"),
        part("notice", notice, role="alert"),
    ]


def above_the_page() -> list[Component]:
    """Return what floats over the page, and the components behind `say`, `copy` and `download`."""
    text = html.Textarea(
        id="copy-text", rows=12, readOnly="readonly", **attributes(aria_label="Text to copy")
    )
    return [
        dialog("copy", "Copy this text", text),
        html.P("Working…", id="working", **attributes(aria_hidden=True)),
        html.P(id="toast", role="status"),
        dcc.Store(id="clipboard"),
        dcc.Download(id="download"),
    ]


def say(text: str) -> None:
    """Show a message that goes away by itself. Call this within a callback."""
    set_props("toast", {"children": text})


def copy(what: str, **content: str) -> None:
    """Put a ``text``, or the address of a ``link``, on the clipboard. Call this within a callback.

    ``what`` names it in the message that it was copied.
    """
    set_props("clipboard", {"data": {"what": what, **content}})


def download(name: str, content: str, base64: bool = False) -> None:
    """Let the browser save a file. Call this within a callback."""
    if name.endswith(".csv"):
        content = _BYTE_ORDER_MARK + content
    set_props("download", {"data": {"filename": name, "content": content, "base64": base64}})


clientside_callback("remedied", Input("try-again", "n_clicks"), Input("reload", "n_clicks"))
clientside_callback("dismiss", Input("try-again", "n_clicks"), Input("dismiss", "n_clicks"))
clientside_callback("toasted", Input("toast", "children"))
clientside_callback("copy", Input("clipboard", "data"))
clientside_callback("closeDialog", Input({"close": ALL}, "n_clicks"))
