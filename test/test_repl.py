"""`gmckernel repl` on a real pseudo-terminal."""

import os
from contextlib import contextmanager

import pexpect
import pytest
from harness import PATIENCE

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")

UP = "\x1b[A"


@contextmanager
def prompt(gmckernel, home):
    env = {"HOME": str(home), "TERM": "xterm"}
    with pexpect.spawn(str(gmckernel), ["repl"], env=env, encoding="utf-8", timeout=PATIENCE) as terminal:
        terminal.expect_exact("In[1]: ")
        yield terminal
        terminal.sendeof()
        terminal.expect(pexpect.EOF)
    assert terminal.exitstatus == 0


def enter(terminal, keys, *answers):
    terminal.send(keys + "\r")
    for answer in answers:
        terminal.expect_exact(answer)


def test_completion_interrupt_input_and_history(gmckernel, tmp_path):
    with prompt(gmckernel, tmp_path) as terminal:
        enter(terminal, "func größer(n int) int {", "...: ")
        enter(terminal, "\treturn n + 1", "return n + 1", "...: ")
        enter(terminal, "}", "In[2]: ")
        enter(terminal, "fmt.Println(größ\t(41)); time.Sleep(time.Hour)", "42\r\n")
        terminal.sendintr()
        terminal.expect_exact("interrupted")
        terminal.expect_exact("In[3]: ")
        enter(terminal, 'var n int; fmt.Print("n", "? "); fmt.Scan(&n); größer(n)', "\rn? ")
        enter(terminal, "99", "100\r\n", "In[4]: ")
        enter(terminal, "111 * 111", "12321", "In[5]: ")
    with prompt(gmckernel, tmp_path) as terminal:
        enter(terminal, UP, "12321", "In[2]: ")
