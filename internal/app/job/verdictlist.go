package job

import (
	"iter"
	"slices"

	"github.com/faultline-eda/faultline/analysis/fault"
	"github.com/faultline-eda/faultline/analysis/syndrome"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// verdictList keeps decisions in a quarter of their size, and describes them only when they are asked for.
type verdictList struct {
	run    *run
	chunks [][]packedVerdict // So that growing copies nothing.
	proofs []proof
}

type packedVerdict struct {
	net         netlist.Net
	pin, output int32
	one         bool
	proof       uint16
}

type proof struct {
	verdict syndrome.Verdict
	method  syndrome.Method
}

func (l *verdictList) add(d syndrome.Decision) {
	const chunkSize = 1 << 10
	at := slices.Index(l.proofs, proof{d.Verdict, d.Method})
	if at < 0 {
		at, l.proofs = len(l.proofs), append(l.proofs, proof{d.Verdict, d.Method})
	}
	if len(l.chunks) == 0 || len(l.chunks[len(l.chunks)-1]) == chunkSize {
		l.chunks = append(l.chunks, make([]packedVerdict, 0, chunkSize))
	}
	last := &l.chunks[len(l.chunks)-1]
	*last = append(*last, packedVerdict{d.Fault.Net, d.Fault.Pin, int32(d.Output), d.Fault.Kind == fault.Stuck1, uint16(at)})
}

// faults is an [api.Listing].
func (l *verdictList) faults(only string) iter.Seq[api.SyndromeFault] {
	return func(yield func(api.SyndromeFault) bool) {
		for _, chunk := range l.chunks {
			for _, v := range chunk {
				if (only == "" || string(l.proofs[v.proof].verdict) == only) && !yield(l.describe(v)) {
					return
				}
			}
		}
	}
}

func (l *verdictList) describe(v packedVerdict) api.SyndromeFault {
	n, f, p := l.run.n, fault.OnPin(v.net, int(v.pin), v.one), l.proofs[v.proof]
	at := n.Position(v.net)
	described := api.SyndromeFault{
		Fault: f.Name(n), Net: n.NetName(v.net), Verdict: string(p.verdict), Method: string(p.method), File: at.File, Line: at.Line, Place: l.run.placeOf(f),
	}
	if v.pin != fault.NoPin {
		described.Pin = new(int(v.pin))
	}
	if v.output >= 0 {
		described.Output = n.Outputs()[v.output].Name
	}
	return described
}
