"""A slider for each parameter, and for each input that the table lacks."""

import math
from collections.abc import Callable
from html import escape

from bokeh.layouts import column, row
from bokeh.models import Button, CustomJSTickFormatter, Slider

from mudrock.explore.knobs import FROM_WELL, Knob
from mudrock.explore.page.plots import caption, plain
from mudrock.explore.session import Session
from mudrock.report.figures.style import MODEL
from mudrock.wells.supply import FLUIDS

_STEPS = 100
_FEW = 3
_INPUTS, _WELL, _RANGED = "Inputs", "From the well", "Parameters with a range"
_OPTIONAL, _FIXED = "Optional inputs", "Fixed parameters"
_HEADING = (
    ".bk-btn { padding: 0; border: none; background: none; font-weight: bold; text-align: left; display: block; }"
)
_SLIDER = ".bk-slider-title { font-size: 12px; overflow: hidden; text-overflow: ellipsis; }"
_UNDO = ".bk-btn { padding: 0; border: none; background: none; font-size: 15px; } .bk-btn[disabled] { opacity: 0; }"


def _step(knob: Knob) -> float:
    """A round step, of which the slider has at least `_STEPS`."""
    most = (knob.high - knob.low) / _STEPS
    power = 10.0 ** math.floor(math.log10(most))
    return power * max(digit for digit in (1, 2, 5) if digit * power <= most * 1.0001)


class _Slider:
    """On a log scale, Bokeh's slider holds the logarithm."""

    def __init__(self, knob: Knob, moved: Callable[[str, float | None], None]) -> None:
        self.knob = knob
        low, high = self._position(knob.low), self._position(knob.high)
        value = "10 ** tick" if knob.log else "tick"
        self.slider = Slider(
            start=low,
            end=high,
            value=self._position(knob.start),
            step=(high - low) / (2 * _STEPS) if knob.log else _step(knob),
            format=CustomJSTickFormatter(code=f"return String(Number(({value}).toPrecision({4 - knob.log})))"),
            name=knob.name,
            sizing_mode="stretch_width",
            margin=(1, 2, 1, 10),
            stylesheets=[_SLIDER],
            styles={"min-width": "0"},
        )
        self.undo = Button(label="↺", width=22, height=22, margin=(14, 2, 0, 4), stylesheets=[_UNDO])
        self.slider.on_change("value", lambda attr, old, new: moved(knob.name, self._value(new)))
        self.undo.on_click(lambda: moved(knob.name, None))
        self.layout = row(self.slider, self.undo, sizing_mode="stretch_width")

    def _position(self, value: float) -> float:
        return math.log10(value) if self.knob.log else value

    def _value(self, position: float) -> float:
        """The number that the slider shows."""
        value = float(f"{10**position:.3g}" if self.knob.log else f"{position:.4g}")
        return min(max(value, self.knob.low), self.knob.high)

    def show(self, session: Session) -> None:
        knob, moved = self.knob, self.knob.name in session.moved
        title = f"{knob.name} ({knob.unit})" if knob.unit else knob.name
        idle = bool(knob.instead) and not moved
        self.slider.update(
            title=plain(f"{title}, {knob.instead}" if idle else title),
            show_value=not idle,
            bar_color=MODEL if moved else "#e6e6e6",
        )
        if self._value(self.slider.value) != (value := session.value(knob.name)):
            self.slider.value = self._position(value)
        self.undo.disabled = not session.is_changed(knob.name)


class _Group:
    """Sliders under a heading that folds them away. Those that have a value of the user's always stay in view."""

    def __init__(self, title: str, toggled: Callable[[], None]) -> None:
        self.title, self.folded, self._toggled = title, False, toggled
        self.sliders: list[_Slider] = []
        self._unfolded_by_user: bool | None = None
        look = {"sizing_mode": "stretch_width", "styles": {"flex": "none"}}
        self.heading = Button(name=title, height=20, margin=(8, 5, 2, 10), stylesheets=[_HEADING], **look)
        self.names = caption(margin=(0, 5, 0, 10), styles={"flex": "none", "font-size": "11px"})
        self.heading.on_click(self._toggle)

    def _toggle(self) -> None:
        self._unfolded_by_user = self.folded
        self._toggled()

    def show(self, session: Session) -> None:
        lesser = self.title == _WELL or (self.title in (_OPTIONAL, _FIXED) and len(self.sliders) > _FEW)
        self.folded = lesser if self._unfolded_by_user is None else not self._unfolded_by_user
        self.heading.label = f"{'▸' if self.folded else '▾'} {self.title} ({len(self.sliders)})"
        idle = [slider.knob.name for slider in self.sliders if slider.knob.name not in session.moved]
        self.names.update(text=escape(", ".join(idle)), visible=self.folded and self.title == _WELL)
        for slider in self.sliders:
            slider.show(session)
            slider.layout.visible = not self.folded or slider.knob.name not in idle


def _group_of(session: Session, knob: Knob) -> str:
    if (parameter := session.model.schema.parameters.get(knob.name)) is not None:
        return _RANGED if parameter.range else _FIXED
    if knob.instead == FROM_WELL:
        return _WELL
    entry = session.model.schema.inputs[knob.name]
    is_swept = session.table is None and knob.name in session.swept
    is_lesser = knob.instead or entry.well in FLUIDS
    return _OPTIONAL if is_lesser and entry.default is not None and not is_swept else _INPUTS


class Sliders:
    """`moved` is called with a name and its new value, or None when that is undone; `folded` when a group folds."""

    def __init__(self, moved: Callable[[str, float | None], None], folded: Callable[[], None]) -> None:
        self._moved = moved
        self._groups = [_Group(title, folded) for title in (_INPUTS, _WELL, _RANGED, _OPTIONAL, _FIXED)]
        self.layout = column(sizing_mode="stretch_both", styles={"overflow-y": "auto", "min-height": "0"})

    def arrange(self, session: Session) -> None:
        """Make the sliders that this table leaves room for. The most useful come first."""
        shown = [knob for name, knob in session.knobs.items() if not knob.read or name in session.moved]
        children = []
        for group in self._groups:
            group.sliders = [_Slider(knob, self._moved) for knob in shown if _group_of(session, knob) == group.title]
            if group.sliders:
                children += [group.heading, group.names, *(slider.layout for slider in group.sliders)]
        self.show(session)
        self.layout.children = children

    def show(self, session: Session) -> None:
        """Put each slider where the session has it."""
        for group in self._groups:
            group.show(session)
