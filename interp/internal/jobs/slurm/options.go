package slurm

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// defaultTasks keeps an array within the number of jobs that most sites let one user queue.
const defaultTasks = 100

// Options are the user's arguments for sbatch.
type Options struct {
	args     []string
	tasks    int    // the most tasks in an array
	throttle string // "%n" to run at most n at once, or empty
}

// reserved lists the options that would hide an array from the kernel or replace its script.
var reserved = [][2]string{
	{"--job-name", "-J"}, {"--output", "-o"}, {"--error", "-e"}, {"--wait", "-W"}, {"--clusters", "-M"},
	{"--chdir", "-D"}, {"--wrap"}, {"--test-only"}, {"--requeue"},
}

var arrayPattern = regexp.MustCompile(`^(?:([01])-([0-9]{1,7}))?(%[1-9][0-9]*)?$`)

// ParseOptions takes --array out of the arguments, and leaves the rest for sbatch to judge.
func ParseOptions(args []string) (Options, error) {
	o := Options{tasks: defaultTasks}
	if len(args) > 0 && !strings.HasPrefix(args[0], "-") {
		return o, fmt.Errorf("%q is not an option of sbatch", args[0])
	}
	for i := 0; i < len(args); i++ {
		for _, names := range reserved {
			if _, is := cutOption(args[i], names[0], names[1]); is {
				return o, fmt.Errorf("the sbatch option %s cannot be used, since the kernel must find and watch its own tasks", names[0])
			}
		}
		value, isArray := cutOption(args[i], "--array", "-a")
		if !isArray {
			o.args = append(o.args, args[i])
			continue
		}
		if value == "" && i+1 < len(args) {
			i++
			value = args[i]
		}
		if err := o.setArray(value); err != nil {
			return o, err
		}
	}
	return o, nil
}

// cutOption reports whether arg is the named option, and returns any value joined to it.
func cutOption(arg, long, short string) (value string, is bool) {
	if name, value, _ := strings.Cut(arg, "="); name == long {
		return value, true
	}
	if short == "" {
		return "", false
	}
	return strings.CutPrefix(arg, short)
}

func (o *Options) setArray(value string) error {
	match := arrayPattern.FindStringSubmatch(value)
	if match != nil && match[2] != "" {
		first, _ := strconv.Atoi(match[1]) // the pattern admits only numbers
		last, _ := strconv.Atoi(match[2])
		o.tasks = last - first + 1
	}
	if match == nil || value == "" || o.tasks < 1 {
		return fmt.Errorf("--array=%s is not understood: use --array=1-N for at most N tasks, and add %%M to run M at once", value)
	}
	o.throttle = match[3]
	return nil
}
