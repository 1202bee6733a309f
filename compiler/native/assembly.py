"""The text of LLVM functions that work on the frame. Their values are words and conditions."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

from ..llvm.engine import Library
from . import edges, layout, steps, tables
from .frame import Frame

Word: TypeAlias = int | str  # a number, or the name of a register

KERNELS = Library("explorer", tables, layout, edges, steps)
PARAMETERS = "ptr %memory, ptr %frame"
CHECKED = ("sadd", "ssub", "smul")
MOST_INLINE_COPIES = 6


class Assembly:
    """Each function gives a status, and leaves at once if that of a call is not DONE."""

    def __init__(self, frame: Frame) -> None:
        self.frame, self.count = frame, 0
        self.lines = [
            f"declare {{i64, i1}} @llvm.{op}.with.overflow.i64(i64, i64)" for op in CHECKED
        ]

    @contextmanager
    def function(self, name: str) -> Iterator[None]:
        self.lines.append(f"define i64 @{name}({PARAMETERS}) nounwind {{")
        yield
        self.lines.append(f"ret i64 {layout.DONE}\nunfit: ret i64 {layout.UNFIT} }}")

    def let(self, instruction: str) -> str:
        self.count += 1
        self.lines.append(f"%r{self.count} = {instruction}")
        return f"%r{self.count}"

    def label(self) -> str:
        self.count += 1
        return f"b{self.count}"

    @contextmanager
    def when(self, condition: str) -> Iterator[None]:
        inside, after = self.label(), self.label()
        self.lines.append(f"br i1 {condition}, label %{inside}, label %{after}\n{inside}:")
        yield
        self.lines.append(f"br label %{after}\n{after}:")

    @contextmanager
    def counting(self, start: Word, stop: Word) -> Iterator[str]:
        counter, head = self.frame.place([0]), self.label()
        self.store(counter, start)
        self.lines.append(f"br label %{head}\n{head}:")
        with self.when(self.compare("slt", index := self.load(counter), stop)):
            yield index
            self.store(counter, self.let(f"add i64 {index}, 1"))
            self.lines.append(f"br label %{head}\n{self.label()}:")

    def leave(self, status: Word = layout.DONE) -> None:
        self.lines.append(f"ret i64 {status}\n{self.label()}:")

    def refuse(self, condition: str) -> None:
        after = self.label()
        self.lines.append(f"br i1 {condition}, label %unfit, label %{after}\n{after}:")

    def insist(self, status: str) -> None:
        with self.when(self.compare("ne", status, layout.DONE)):
            self.leave(status)

    def compare(self, relation: str, a: Word, b: Word) -> str:
        return self.let(f"icmp {relation} i64 {a}, {b}")

    def select(self, condition: str, then: Word, otherwise: Word) -> str:
        return self.let(f"select i1 {condition}, i64 {then}, i64 {otherwise}")

    def checked(self, operation: str, a: Word, b: Word) -> str:
        pair = self.let(f"call {{i64, i1}} @llvm.{operation}.with.overflow.i64(i64 {a}, i64 {b})")
        result = self.let(f"extractvalue {{i64, i1}} {pair}, 0")
        self.refuse(self.let(f"extractvalue {{i64, i1}} {pair}, 1"))
        return result

    def divided(self, a: Word, b: Word, floors: bool) -> tuple[str, str]:
        """The quotient and the remainder: Python's if it `floors`, and else Java's."""
        if not (isinstance(b, int) and b > 0):
            self.refuse(self.compare("eq", b, 0))
            self.refuse(self.compare("eq", a, -(2**63)))
        quotient, rest = self.let(f"sdiv i64 {a}, {b}"), self.let(f"srem i64 {a}, {b}")
        if not floors:
            return quotient, rest
        signs = self.select(self.compare("eq", rest, 0), 0, self.let(f"xor i64 {rest}, {b}"))
        down = self.let(f"ashr i64 {signs}, 63")  # -1 if they differ, and else 0
        more = self.let(f"and i64 {down}, {b}")
        return self.let(f"add i64 {quotient}, {down}"), self.let(f"add i64 {rest}, {more}")

    def inside(self, array: Word, length: int, start: Word, cells: int) -> Word:
        """The place of so many cells of an array, from `start` on."""
        if isinstance(array, int) and isinstance(start, int) and 0 <= start <= length - cells:
            return array + start
        self.refuse(self.compare("ugt", start, length - cells) if cells <= length else "true")
        return self.let(f"add i64 {array}, {start}")

    def load(self, at: Word) -> str:
        return self.let(f"load i64, ptr {self.let(f'getelementptr i64, ptr %frame, i64 {at}')}")

    def store(self, at: Word, value: Word) -> None:
        address = self.let(f"getelementptr i64, ptr %frame, i64 {at}")
        self.lines.append(f"store i64 {value}, ptr {address}")

    def copy(self, to: Word, at: Word, cells: int) -> None:
        if cells == 1:
            self.store(to, self.load(at))
        else:
            self.call(tables.copy, "%frame", to, at, cells)

    def copy_all(self, pairs: Sequence[tuple[int, int]]) -> None:
        """A list keeps the text short, however many variables are live."""
        if len(pairs) > MOST_INLINE_COPIES:
            listed = self.frame.place([place for pair in pairs for place in pair])
            self.call(tables.copy_listed, "%frame", listed, len(pairs))
        else:
            for to, at in pairs:
                self.copy(to, at, 1)

    def call(self, kernel: Callable[..., Any], *arguments: Word) -> str:
        typed = (f"{'ptr' if a in ('%memory', '%frame') else 'i64'} {a}" for a in arguments)
        return self.let(
            f"call i64 inttoptr (i64 {KERNELS.entry(kernel)} to ptr)({', '.join(typed)})"
        )
