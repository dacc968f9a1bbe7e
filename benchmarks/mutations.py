"""The small bugs that `benchmarks.mutants` plants in a file's functions and constants."""

from __future__ import annotations

import ast
import copy
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_COMPARISONS: dict[type, tuple[type, ...]] = {
    ast.Lt: (ast.LtE, ast.Gt),
    ast.LtE: (ast.Lt, ast.Gt),
    ast.Gt: (ast.GtE, ast.Lt),
    ast.GtE: (ast.Gt, ast.Lt),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.In: (ast.NotIn,),
    ast.NotIn: (ast.In,),
    ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,),
}
_OPERATORS: dict[type, type] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.BitOr: ast.BitAnd,
    ast.BitAnd: ast.BitOr,
    ast.BitXor: ast.BitOr,
}
_OPPOSITES = {"min": "max", "max": "min", "any": "all", "all": "any"}
_SIGNATURE = ("annotation", "returns", "decorator_list", "pattern")

Definition = ast.FunctionDef | ast.Assign


@dataclass(frozen=True)
class Mutant:
    """One piece of a file, and the bug that takes its place."""

    path: Path
    module: ast.Module
    definition: Definition  # the function, method or constant that holds the piece
    lines: range  # from the start of the piece's statement to the piece's end
    old: ast.expr | ast.stmt
    new: ast.AST
    key: str  # stays the same while the definition does

    def __str__(self) -> str:
        where = f"{self.path}:{self.old.lineno}:{self.old.col_offset + 1}"
        return f"{where}: {ast.unparse(self.old)} -> {ast.unparse(self.new)}"

    def planted(self) -> ast.Module:
        """Put the bug into the file's tree, for good, and return the tree."""
        old, new = self.old, self.new

        class Planter(ast.NodeTransformer):
            def visit(self, node: ast.AST) -> ast.AST:
                return new if node is old else self.generic_visit(node)

        Planter().visit(self.definition)
        return self.module


def mutants_of(path: Path) -> Iterator[Mutant]:
    """List every mutant of a file."""
    module = ast.parse(path.read_text(encoding="utf-8"))
    classes = (node for node in module.body if isinstance(node, ast.ClassDef))
    methods = [node for own in classes for node in own.body if isinstance(node, ast.FunctionDef)]
    for definition in sorted([*module.body, *methods], key=lambda node: node.lineno):
        if not isinstance(definition, Definition):
            continue
        checksum = zlib.crc32(ast.dump(definition).encode())
        bugs = [
            (*piece, bug) for piece in _pieces(definition, definition) for bug in _bugs(piece[0])
        ]
        for number, (old, statement, new) in enumerate(bugs):
            lines = range(statement.lineno, (old.end_lineno or old.lineno) + 1)
            ast.fix_missing_locations(ast.copy_location(new, old))
            yield Mutant(path, module, definition, lines, old, new, f"{path}:{checksum}:{number}")


def _pieces(node: ast.AST, statement: ast.stmt) -> Iterator[tuple[ast.expr | ast.stmt, ast.stmt]]:
    """List the expressions and statements under a node, each with the statement that it is in."""
    if isinstance(node, ast.arguments) or (isinstance(node, ast.keyword) and node.arg == "strict"):
        return
    statement = node if isinstance(node, ast.stmt) else statement
    if isinstance(node, ast.expr | ast.stmt):
        yield node, statement
    for field, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and field not in _SIGNATURE:
                yield from _pieces(child, statement)


def _bugs(node: ast.AST) -> Iterator[ast.AST]:
    """List what a slip might have made of one piece of code."""
    match node:
        case ast.Compare(ops=ops):
            for at, op in enumerate(ops):
                for other in _COMPARISONS[type(op)]:
                    yield _changed(node, ops=[*ops[:at], other(), *ops[at + 1 :]])
        case ast.BinOp(op=operator) | ast.AugAssign(op=operator) if type(operator) in _OPERATORS:
            yield _changed(node, op=_OPERATORS[type(operator)]())
        case ast.BoolOp(values=values):
            for at in range(len(values)):
                rest = values[:at] + values[at + 1 :]
                yield _changed(node, values=rest) if rest[1:] else _changed(rest[0])
        case ast.UnaryOp(op=ast.Not() | ast.USub(), operand=operand):
            yield _changed(operand)
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(number) | float(number)):
            yield ast.Constant(number + 1)
        case ast.Call(func=ast.Name(id="abs"), args=[operand]):
            yield _changed(operand)
        case ast.Call(func=ast.Name(id=name)) if name in _OPPOSITES:
            yield _changed(node, func=ast.Name(_OPPOSITES[name], ast.Load()))
        case ast.IfExp(body=body, orelse=orelse):
            yield from (_changed(body), _changed(orelse))
        case ast.Continue():
            yield from (ast.Break(), ast.Pass())
        # Without its `super()` a method has another closure, and could not be swapped in.
        case ast.Expr(value=ast.Call()) if not ast.unparse(node).startswith("super()"):
            yield ast.Pass()
        case ast.Expr(value=ast.Yield() | ast.YieldFrom()):
            yield ast.Expr(ast.YieldFrom(ast.Tuple([], ast.Load())))


def _changed(node: ast.AST, **fields: Any) -> ast.AST:
    twin = copy.copy(node)
    vars(twin).update(fields)
    return twin
