// Package slurmtest gives a test a real Slurm cluster of one node on loopback.
package slurmtest

import (
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/gmckernel/gmckernel/internal/testenv"
	"github.com/gmckernel/gmckernel/interp/internal/jobs/process"
)

// MaxArraySize is small, so that tests meet the limit.
const MaxArraySize = 6

const config = `ClusterName=test
SlurmctldHost=%[2]s(127.0.0.1)
SlurmctldPort=%[3]d
SlurmdPort=%[4]d
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
CredType=cred/munge
AuthInfo=socket=%[1]s/munge.socket
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=2
MaxArraySize=%[5]d
NodeName=%[2]s NodeAddr=127.0.0.1 CPUs=%[5]d
PartitionName=main Nodes=ALL Default=YES State=UP
`

// Start runs the daemons from a private folder until the test ends, and points SLURM_CONF at them.
func Start(t *testing.T) {
	t.Helper()
	if runtime.GOOS != "linux" || os.Getuid() != 0 {
		testenv.Missing(t, "root on Linux, to run slurmd")
	}
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")
	for _, name := range []string{"munged", "slurmctld", "slurmd", "sbatch"} {
		testenv.Command(t, name)
	}
	dir, err := os.MkdirTemp("", "slurm") //nolint:usetesting // a socket's path must be short
	check(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	host, err := os.Hostname()
	check(t, err)
	host, _, _ = strings.Cut(host, ".")
	ports := freePorts(t, 2)
	conf := filepath.Join(dir, "slurm.conf")
	check(t, os.WriteFile(conf, fmt.Appendf(nil, config, dir, host, ports[0], ports[1], MaxArraySize), 0o600))
	check(t, os.WriteFile(dir+"/munge.key", []byte(rand.Text()+rand.Text()), 0o600))
	t.Setenv("SLURM_CONF", conf)

	daemon(t, "munged", "--foreground", "--force", "--socket="+dir+"/munge.socket", "--key-file="+dir+"/munge.key",
		"--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/munge.seed")
	WaitFor(t, "munged", func() bool { _, err := os.Stat(dir + "/munge.socket"); return err == nil })
	daemon(t, "slurmctld", "-D")
	WaitFor(t, "slurmctld", func() bool { return strings.Contains(Output("scontrol", "ping"), "UP") })
	daemon(t, "slurmd", "-D", "-N", host)
	WaitFor(t, "an idle node", func() bool { return Output("sinfo", "--noheader", "--format=%T") == "idle" })
	t.Cleanup(func() {
		Output("scancel", "--partition=main")
		WaitFor(t, "an empty queue", func() bool { return Output("squeue", "--noheader") == "" })
	})
}

// Output runs a client of the test's cluster, and returns what it printed.
func Output(name string, args ...string) string {
	output, _ := exec.Command(name, args...).CombinedOutput()
	return strings.TrimSpace(string(output))
}

// WaitFor fails the test unless the condition comes true.
func WaitFor(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !condition(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func daemon(t *testing.T, name string, args ...string) {
	ctx, stop := context.WithCancel(context.Background())
	cmd := process.Command(ctx, name, args...)
	var log process.Head
	cmd.Stdout, cmd.Stderr = &log, &log
	t.Cleanup(func() {
		stop()
		_ = cmd.Wait() // it was killed
		if t.Failed() {
			t.Logf("%s:\n%s", name, &log)
		}
	})
	check(t, cmd.Start())
}

func freePorts(t *testing.T, count int) (ports []int) {
	for range count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		check(t, err)
		defer listener.Close()
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
