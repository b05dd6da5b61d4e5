"""The best answer so far and the bound, both as amounts that the method minimises."""

from critnode.solvers.answer import Answer
from critnode.solvers.compiled.runner import Runner


class Incumbent:
    """The objective is `offset + sign * amount`."""

    def __init__(self, runner: Runner, forced: list[int], objective: int, amount: int, sign: int) -> None:
        self._runner, self._forced, self._offset, self._sign = runner, forced, objective - sign * amount, sign
        self.elements: list[int] = []
        self.amount, self.bound = amount, 0

    @property
    def proven(self) -> bool:
        return self.bound >= self.amount

    def offer(self, amount: int, elements: list[int]) -> None:
        if amount < self.amount:
            self.amount, self.elements = amount, elements

    def answer(self) -> Answer:
        value, bound = (self._offset + self._sign * x for x in (self.amount, min(self.bound, self.amount)))
        return Answer(self.elements + self._forced, self.proven, value, bound)

    def report(self, message: str) -> None:
        self._runner.control.check()
        answer = self.answer()
        self._runner.control.report(message, None, answer.value, answer.bound, answer.elements)
