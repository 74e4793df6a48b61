"""The Jupyter project's own checks of a kernel, which also validate every message against its schema."""

import jupyter_kernel_test
import pytest
from harness import PATIENCE

pytestmark = pytest.mark.usefixtures("kernelspec")


class TestKernel(jupyter_kernel_test.KernelTests):
    kernel_name = "gmc"
    language_name = "go"
    file_extension = ".go"

    code_hello_world = 'fmt.Println("hello, world")'
    code_stderr = 'fmt.Fprintln(os.Stderr, "careful")'
    code_generate_error = 'panic("boom")'
    code_execute_result = (
        {"code": "6 * 7", "result": "42"},
        {"code": "math.Sqrt(2.25)", "result": "1.5"},
    )
    code_display_data = (
        {"code": 'display.Show(display.HTML("<b>bold</b>"))', "mime": "text/html"},
        {"code": "display.Show(plot.Line([]float64{0, 1}, []float64{1, 0}))", "mime": "text/plain"},
    )
    code_clear_output = "display.Clear(false)"
    code_inspect_sample = "gmc.Minimize"
    completion_samples = ({"text": "math.Sqr", "matches": {"Sqrt", "Sqrt2", "SqrtE", "SqrtPhi", "SqrtPi"}},)
    complete_code_samples = ("1", "x := 2", "func f() int { return 1 }", "%who")
    incomplete_code_samples = ("func f() {", "x := []int{1,", "s := `raw", "1 +")
    invalid_code_samples = ("x := )",)
    code_history_pattern = "6 ? 7*"
    supported_history_operations = ("tail", "range", "search")

    test_pager = None  # help is ordinary output: the protocol has deprecated the pager

    def execute_helper(self, *args, **kwargs):
        # The suite waits a tenth of a second for messages that must come, which a busy machine misses.
        get_msg = self.kc.iopub_channel.get_msg
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(self.kc.iopub_channel, "get_msg", lambda timeout: get_msg(PATIENCE))
            return super().execute_helper(*args, **kwargs)


class TestWelcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "gmc"
    support_iopub_welcome = True
