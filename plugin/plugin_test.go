package plugin_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/faultline-eda/faultline/internal/app/job"
	"github.com/faultline-eda/faultline/internal/testkit/gen"
	"github.com/faultline-eda/faultline/internal/testkit/testenv"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/netlist/write"
	"github.com/faultline-eda/faultline/plugin"
	"github.com/faultline-eda/faultline/plugin/api"
)

// pidFile names a file to which the plugin writes its process number.
const pidFile = "FAULTLINE_TEST_PID_FILE"

// The test binary also plays the plugin, and a host that waits to be killed.
func TestMain(m *testing.M) {
	switch os.Args[len(os.Args)-1] {
	case "plugin":
		if path := os.Getenv(pidFile); path != "" {
			_ = os.WriteFile(path, []byte(strconv.Itoa(os.Getpid())), 0o666)
		}
		if plugin.Serve() != nil {
			os.Exit(1)
		}
	case "host":
		if _, err := plugin.Start(os.Args[0], plugin.Options{}); err == nil {
			fmt.Println("started")
			_, _ = io.Copy(io.Discard, os.Stdin)
		}
	default:
		os.Exit(m.Run())
	}
}

func start(t *testing.T) *plugin.Client {
	t.Helper()
	client, err := plugin.Start(os.Args[0], plugin.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	return client
}

func inMemory(t *testing.T, n *netlist.Netlist) api.Design {
	var text strings.Builder
	if err := write.BLIF(&text, n); err != nil {
		t.Fatal(err)
	}
	return api.Design{Files: []api.File{{Name: "design.blif", Data: []byte(text.String())}}}
}

// same checks that a job gives the same result in the plugin as in this process.
func same[Request, Result any](t *testing.T, req *Request, remote func(context.Context, *Request, func(api.Progress)) (*Result, error),
	local func(context.Context, *Request, job.Progress) (*Result, error),
) {
	t.Helper()
	got, err := remote(t.Context(), req, nil)
	want, localErr := local(t.Context(), req, nil)
	switch r := any(want).(type) {
	case *api.SyndromeResult:
		r.Faults, r.Listing = slices.Collect(r.Listing("")), nil
	case *api.ATPGResult:
		r.Faults, r.Listing = slices.Collect(r.Listing("")), nil
	case *api.ScanResult:
		r.Faults, r.Listing = slices.Collect(r.Listing("")), nil
	case *api.SelfTestResult:
		r.Faults, r.Listing = slices.Collect(r.Listing("")), nil
	}
	if err != nil || localErr != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%T: the plugin's result differs (%v, %v)", req, err, localErr)
	}
}

func TestJobsGiveWhatTheyGiveInProcess(t *testing.T) {
	c := start(t)
	alu := api.Design{Files: []api.File{{Name: testenv.Root("examples", "alu.v")}}}
	same(t, &api.StatsRequest{Design: alu}, c.Stats, job.Stats)
	same(t, &api.ConvertRequest{Design: alu, To: "bench"}, c.Convert, job.Convert)
	same(t, &api.SyndromeRequest{Design: alu}, c.Syndrome, job.Syndrome)
	same(t, &api.ExplainRequest{Design: alu, Fault: "a[0]/1"}, c.Explain, job.Explain)
	small := api.Design{Files: alu.Files, Only: []string{"y[0]"}}
	same(t, &api.ESOPRequest{Design: small, Form: "fprm", Out: "-"}, c.ESOP, job.ESOP)
	same(t, &api.DFTRequest{Design: small, Scheme: "esop-diag", Diagnosis: true}, c.DFT, job.DFT)
	same(t, &api.CompareRequest{Design: small}, c.Compare, job.Compare)
	same(t, &api.SpectrumRequest{Design: alu, MaxOrder: new(1), Structure: true}, c.Spectrum, job.Spectrum)
}

// counter returns the example for scan, by its paths and as the data of files that do not exist.
func counter(t *testing.T) (byPath, asData api.Design) {
	source, library := testenv.Root("examples", "scan", "counter.v"), testenv.Root("examples", "chip", "cells.lib")
	return api.Design{Files: []api.File{{Name: source}}, Liberty: []api.File{{Name: library}}},
		api.Design{Files: []api.File{sent(t, source)}, Liberty: []api.File{sent(t, library)}}
}

func sent(t *testing.T, path string) api.File {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return api.File{Name: "sent-" + filepath.Base(path), Data: data}
}

func TestChipTestsGiveWhatTheyGiveInProcess(t *testing.T) {
	c := start(t)
	byPath, asData := counter(t)
	for _, design := range []api.Design{byPath, asData} {
		same(t, &api.ATPGRequest{Design: design, Fill: "x"}, c.ATPG, job.ATPG)
		same(t, &api.ScanRequest{Design: design, Chains: 2, DontScan: []string{"flag"}, Seed: 7}, c.Scan, job.Scan)
		same(t, &api.SelfTestRequest{Design: design, Length: 32, Clock: "clk"}, c.SelfTest, job.SelfTest)
	}
}

func TestScanTakesFilesThatThePluginWrote(t *testing.T) {
	c, folder := start(t), t.TempDir()
	_, design := counter(t)
	generated, err := c.ATPG(t.Context(), &api.ATPGRequest{Design: design, Out: filepath.Join(folder, "counter.vec")}, nil)
	if err != nil {
		t.Fatal(err)
	}
	inserted, err := c.Scan(t.Context(), &api.ScanRequest{Design: design, Vectors: new(sent(t, generated.Files[0])), Out: folder}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if !inserted.Equivalent || inserted.Vectors < generated.Vectors {
		t.Errorf("%d vectors were given: %+v", generated.Vectors, inserted)
	}
	design.Files, design.Hold = []api.File{sent(t, filepath.Join(folder, "chip", "chip.v"))}, []string{"test_mode=1"}
	traced, err := c.Scan(t.Context(), &api.ScanRequest{Design: design, Existing: true, ScanEnable: "scan_enable"}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(traced.Chains, inserted.Chains) {
		t.Errorf("inserted %v, and traced %v", inserted.Chains, traced.Chains)
	}
}

func TestPointsAndSharingCrossTheWire(t *testing.T) {
	c := start(t)
	design := func(text string) api.Design {
		return api.Design{Files: []api.File{{Name: "m.v", Data: []byte("module m(input [39:0] a, b, output y, z); " + text + " endmodule")}}}
	}
	ask := func(req *api.DFTRequest) *api.DFTResult {
		t.Helper()
		same(t, req, c.DFT, job.DFT)
		r, err := c.DFT(t.Context(), req, nil)
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	rare := design("assign y = &a[15:0], z = a[0] | b[0];")
	short := api.NetworkOptions{Length: 32}
	r := ask(&api.DFTRequest{Design: rare, NetworkOptions: short, DontTouch: []string{"*"}})
	if r.Scheme != "points" || r.Vectors != 32 || r.Verified || r.EscapeReasons["y/0"] != "dont_touch" {
		t.Errorf("with nothing to touch: %+v", r)
	}
	r = ask(&api.DFTRequest{Design: rare, NetworkOptions: short})
	if !r.Verified || r.ControlPoints == 0 {
		t.Errorf("with 32 vectors: %+v", r)
	}
	r = ask(&api.DFTRequest{Design: design("assign y = |(a & b), z = a[0];"), NetworkOptions: api.NetworkOptions{Effort: 1}})
	if r.Scheme != "points" || r.WhyPoints == "" {
		t.Errorf("with a form that explodes: %+v", r)
	}
	r = ask(&api.DFTRequest{Design: design("assign y = |(a[3:0] & b[3:0]), z = a[0] & b[1];"), NetworkOptions: api.NetworkOptions{ShareControls: true}})
	if r.Scheme != "kalay" || len(r.AddedInputs) > 3 || r.WithPoints == nil || r.WithPoints.Vectors != 1024 {
		t.Errorf("with a costly form: %+v", r)
	}
}

func TestClientHasEveryJob(t *testing.T) {
	c := start(t)
	v, err := c.Version(t.Context())
	if err != nil || !slices.Equal(v.Jobs, job.Names()) {
		t.Fatalf("got %+v, %v", v, err)
	}
	for _, name := range []string{"atpg", "scan", "selftest"} {
		if !slices.Contains(v.Jobs, name) {
			t.Errorf("%s is not among %v", name, v.Jobs)
		}
	}
	var methods []string
	for method := range reflect.TypeOf(c).Methods() {
		methods = append(methods, strings.ToLower(method.Name))
	}
	for _, name := range v.Jobs {
		if !slices.Contains(methods, strings.NewReplacer("-", "", "_", "").Replace(name)) {
			t.Errorf("the client has no method for %s", name)
		}
	}
}

func TestMessagesFarAboveTheDefaultLimit(t *testing.T) {
	design := inMemory(t, gen.Multiplier(10))
	design.Files[0].Data = append(design.Files[0].Data, strings.Repeat("# padding\n", 1<<20)...)
	design.Only = []string{"p1[0-2]"}
	same(t, &api.SpectrumRequest{Design: design}, start(t).Spectrum, job.Spectrum)
}

func TestErrorsKeepTheirPlace(t *testing.T) {
	c := start(t)
	bad := &api.StatsRequest{Design: api.Design{Files: []api.File{{Name: "bad.blif", Data: []byte(".model m\n.outputs y\n.names \xff y\n1 1\n")}}}}
	_, got := c.Stats(t.Context(), bad, nil)
	if _, want := job.Stats(t.Context(), bad, nil); want == nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v, want %#v", got, want)
	}
	_, err := c.Spectrum(t.Context(), &api.SpectrumRequest{Design: inMemory(t, gen.Multiplier(16))}, nil)
	if e := new(netlist.Error); !errors.As(err, &e) || !e.Limit {
		t.Errorf("a limit gave %v", err)
	}
}

// endless runs a job that takes hours, and calls stop at its first sign of progress.
func endless(ctx context.Context, t *testing.T, c *plugin.Client, stop func()) error {
	_, err := c.Syndrome(ctx, &api.SyndromeRequest{Design: inMemory(t, gen.Multiplier(32))}, func(api.Progress) { stop() })
	return err
}

func TestCancelLeavesThePluginUsable(t *testing.T) {
	c := start(t)
	ctx, cancel := context.WithCancel(t.Context())
	if err := endless(ctx, t, c, cancel); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if _, err := c.Version(t.Context()); err != nil {
		t.Error(err)
	}
}

func TestDeadlineGivesAnErrorAndNeverAPartialResult(t *testing.T) {
	c, hard := start(t), inMemory(t, gen.Multiplier(16))
	for name, call := range map[string]func(context.Context) (any, error){
		"syndrome": func(ctx context.Context) (any, error) {
			return c.Syndrome(ctx, &api.SyndromeRequest{Design: hard}, nil)
		},
		"esop": func(ctx context.Context) (any, error) {
			return c.ESOP(ctx, &api.ESOPRequest{Design: inMemory(t, gen.Multiplier(6)), Effort: 9}, nil)
		},
		"dft": func(ctx context.Context) (any, error) {
			return c.DFT(ctx, &api.DFTRequest{Design: inMemory(t, gen.Multiplier(5)), Scheme: "kalay", NetworkOptions: api.NetworkOptions{Effort: 9}}, nil)
		},
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
		result, err := call(ctx)
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) && (err != nil || !result.(api.Result).Head().Complete) {
			t.Errorf("%s gave a partial result, or the wrong error: %v", name, err)
		}
	}
}

func pluginProcess(t *testing.T) *os.Process {
	text, _ := os.ReadFile(os.Getenv(pidFile))
	pid, err := strconv.Atoi(string(text))
	if err != nil {
		t.Fatal(err)
	}
	process, err := os.FindProcess(pid)
	if err != nil {
		t.Fatal(err)
	}
	return process
}

func TestKilledPluginGivesAnError(t *testing.T) {
	t.Setenv(pidFile, t.TempDir()+"/pid")
	c := start(t)
	if err := endless(t.Context(), t, c, func() { _ = pluginProcess(t).Kill() }); err == nil {
		t.Error("the job succeeded")
	}
}

func TestKilledHostLeavesNoPlugin(t *testing.T) {
	// The plugin inherits the host's standard input, so a write to it fails only once both are gone.
	read, alive, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	host := exec.CommandContext(t.Context(), os.Args[0], "host")
	host.Stdin = read
	stdout, _ := host.StdoutPipe()
	if err := errors.Join(host.Start(), read.Close()); err != nil {
		t.Fatal(err)
	}
	if line, _ := bufio.NewReader(stdout).ReadString('\n'); line != "started\n" {
		t.Fatalf("the host printed %q", line)
	}
	_, _ = host.Process.Kill(), host.Wait()
	if _, err := alive.Write(make([]byte, 1<<22)); err == nil {
		t.Error("something still reads the host's input")
	}
}

func TestStartFailsClearly(t *testing.T) {
	if _, err := plugin.Start(t.TempDir()+"/missing", plugin.Options{}); err == nil || !strings.Contains(err.Error(), "missing") {
		t.Errorf("got %v", err)
	}
}
