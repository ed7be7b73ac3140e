"""Finding the examples on a page of the manual, and running those for a shell and for GAP."""

import doctest
import re
import subprocess
from dataclasses import dataclass

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE

_FENCE = re.compile(r"^( *)(`{3,})(\S*).*\n((?:.*\n)*?)\1\2 *$", re.MULTILINE)
_TIME_LIMIT = 600


@dataclass(frozen=True)
class Block:
    language: str
    line: int
    text: str


@dataclass
class Example:
    line: int
    source: str
    output: str = ""


def fenced_blocks(page):
    """Return the fenced blocks of a Markdown text, each with the number of its first line."""
    return [
        Block(
            language=match[3],
            line=page.count("\n", 0, match.start(4)) + 1,
            text=re.sub(f"(?m)^{match[1]}", "", match[4]),
        )
        for match in _FENCE.finditer(page)
    ]


def split_transcript(block, prompt):
    """Split a block at its prompts; ``> `` or a final backslash continues the input."""
    examples = []
    for number, line in enumerate(block.text.splitlines(keepends=True), block.line):
        if line.startswith(prompt):
            examples.append(Example(number, line.removeprefix(prompt)))
        elif not examples:
            raise ValueError(f"line {number}: a {block.language} block starts with {prompt!r}")
        elif not examples[-1].output and line.startswith(("> ", ">\n")):
            examples[-1].source += line[1:].removeprefix(" ")
        elif not examples[-1].output and examples[-1].source.endswith("\\\n"):
            examples[-1].source += line
        else:
            examples[-1].output += line
    return examples


def run_python(block, names):
    """Run a ``pycon`` block among these global names, and return what went wrong."""
    test = doctest.DocTestParser().get_doctest(block.text, {}, "the page", "page", block.line - 1)
    if not test.examples:
        return [f"line {block.line}: a pycon block without '>>> '"]
    test.globs = names
    reports = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=FLAGS)
    runner.run(test, out=reports.append, clear_globs=False)
    return reports


def run_console(block, environment):
    """Run a ``console`` block in one shell, and return what went wrong.

    A command may fail only where the page shows the program's own message.
    """
    examples = split_transcript(block, "$ ")
    # Each command's status is printed between two marks, then restored for `echo $?`.
    script = "".join(
        f"{example.source}_status=$?; printf '\\036%s\\036' $_status; (exit $_status)\n"
        for example in examples
    )
    pieces = _output_of(["bash", "-c", script], environment).split("\036")
    if len(pieces) != 2 * len(examples) + 1:
        return [f"line {block.line}: the shell stopped early:\n{pieces[-1]}"]
    reports = []
    for example, output, status in zip(examples, pieces[:-1:2], pieces[1::2], strict=True):
        reports += _difference(example, output)
        if status != "0" and not re.search(r"(?m)^sage-minpoly\b.*: ", example.output):
            reports.append(f"line {example.line}: {example.source}exit status {status}\n{output}")
    return reports


def run_gap(blocks, environment, folder):
    """Run ``gap`` blocks in one GAP session, and return what went wrong."""
    examples = [example for block in blocks for example in split_transcript(block, "gap> ")]
    inputs = ("gap> " + "> ".join(example.source.splitlines(True)) for example in examples)
    (folder / ".inputs.tst").write_text("".join(inputs))
    replay = 'Test(".inputs.tst", rec(rewriteToFile := ".seen.tst", reportDiff := Ignore));; QUIT;'
    noise = _output_of(["sage-minpoly", "gap", "-q", "-b"], environment, replay)
    if not (folder / ".seen.tst").exists():
        return [f"line {blocks[0].line}: GAP stopped early:\n{noise}"]
    seen = split_transcript(Block("gap", 1, (folder / ".seen.tst").read_text()), "gap> ")
    return [
        report
        for example, replayed in zip(examples, seen, strict=True)
        for report in _difference(example, replayed.output)
    ]


def _output_of(command, environment, text=""):
    return subprocess.run(
        command,
        input=text,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=_TIME_LIMIT,
    ).stdout


def _difference(example, output):
    if doctest.OutputChecker().check_output(example.output, output, FLAGS):
        return []
    return [f"line {example.line}: {example.source}Expected:\n{example.output}Got:\n{output}"]
