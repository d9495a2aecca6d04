package job

import (
	"cmp"
	"context"
	"errors"

	"github.com/faultline-eda/faultline/dft"
	"github.com/faultline-eda/faultline/netlist"
	"github.com/faultline-eda/faultline/plugin/api"
)

// Compare builds and checks the network of every scheme. If none takes the design, it fails as the default one does.
func Compare(ctx context.Context, req *api.CompareRequest, progress Progress) (*api.CompareResult, error) {
	r, err := start(ctx, "dft", req.Design, req.Limits, progress)
	if err != nil {
		return nil, err
	}
	defer r.close()
	opt, schemes := r.networkOptions(req.NetworkOptions), dft.Schemes()
	opt.DontTouch = req.DontTouch
	priced := make(chan pricedScheme, len(schemes))
	_, err = build(r, noForm, formHint, func() (struct{}, error) {
		return struct{}{}, dft.Compare(r.ctx, r.n, opt, func(scheme string, d *dft.Design, err error) { priced <- r.price(scheme, d, err) })
	})
	if err != nil && r.ctx.Err() == nil {
		return nil, err
	}
	result := &api.CompareResult{Source: sizeOf(r.n), Schemes: []api.Network{}, Refused: []api.Refusal{}}
	var ofDefault error
	finished := len(priced)
	for i, scheme := range schemes {
		p := pricedScheme{name: scheme.Name, err: r.ctx.Err()}
		if i < finished {
			p = <-priced
		}
		problem, isRefused := errors.AsType[*netlist.Error](p.err)
		r.header.Complete = r.header.Complete && (p.complete || isRefused)
		switch {
		case p.err == nil:
			result.Schemes = append(result.Schemes, p.network)
		case isRefused:
			result.Refused = append(result.Refused, api.Refusal{Scheme: p.name, Reason: problem.Message})
		default:
			result.Refused = append(result.Refused, api.Refusal{Scheme: p.name, Reason: "time or memory ran out"})
		}
		if p.name == dft.DefaultScheme {
			ofDefault = p.err
		}
	}
	if len(result.Schemes) == 0 {
		return nil, r.cutShort(ofDefault, noForm, formHint)
	}
	result.Header = r.header
	return result, r.finish()
}

// pricedScheme is a scheme's network, or why it has none.
type pricedScheme struct {
	name     string
	network  api.Network
	complete bool
	err      error
}

func (r *run) price(scheme string, d *dft.Design, err error) pricedScheme {
	if scheme != dft.Points {
		err = cmp.Or(r.needSafeBuses("a two-level network"), err)
	}
	if err != nil {
		return pricedScheme{name: scheme, err: err}
	}
	return pricedScheme{name: scheme, network: describeNetwork(d), complete: d.Complete}
}
