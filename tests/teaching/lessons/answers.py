"""Works a lesson's controls without a page."""

from critnode.workspace.state import Workspace


class Answers:
    """An `Inputs` that gives `values` in the order in which controls are asked for, and then the defaults."""

    def __init__(self, *values, clicks=None, own=None):
        self.values, self.clicks, self.own = values, clicks, own or Workspace()
        #: For each control that was asked for, every value that it can take.
        self.offered = []

    def _next(self, options, default):
        self.offered.append(list(options))
        return self.values[len(self.offered) - 1] if len(self.offered) <= len(self.values) else default

    def number(self, label, low, high, default):
        return self._next(range(low, high + 1), default)

    def span(self, label, low, high):
        ends = (low, low + 1, low + 3, high)
        return self._next([(a, b) for a in ends for b in ends if a <= b], (low, high))

    def choice(self, label, options, default=None):
        return self._next(options, default or options[0])

    def text(self, label, default):
        return self._next([default], default)

    def clicked(self, default, most=None):
        return tuple(default if self.clicks is None else self.clicks)

    def workspace(self):
        return self.own


def every_slide(lesson, *values, **options):
    """The values of the controls with their slide, for every way to set those after `values`."""
    ask = Answers(*values, **options)
    slide = lesson(ask)
    if len(ask.offered) == len(values):
        yield values, slide
    else:
        for value in ask.offered[len(values)]:
            yield from every_slide(lesson, *values, value, **options)
