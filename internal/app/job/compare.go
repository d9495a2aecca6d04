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
	result := &api.CompareResult{Source: sizeOf(r.n), Schemes: []api.Network{}, Refused: []api.Refusal{}}
	refusals, opt := map[string]error{}, r.networkOptions(req.NetworkOptions)
	opt.DontTouch = req.DontTouch
	err = dft.Compare(r.ctx, r.n, opt, func(scheme string, d *dft.Design, err error) {
		if scheme != dft.Points {
			err = cmp.Or(r.needSafeBuses("a two-level network"), err)
		}
		if err == nil {
			r.header.Complete = r.header.Complete && d.Complete
			result.Schemes = append(result.Schemes, describeNetwork(d))
			return
		}
		reason := "time ran out"
		if problem, ok := errors.AsType[*netlist.Error](err); ok {
			reason = problem.Message
		} else {
			r.header.Complete = false
		}
		refusals[scheme], result.Refused = err, append(result.Refused, api.Refusal{Scheme: scheme, Reason: reason})
	})
	if err == nil && len(result.Schemes) == 0 {
		err = r.noFormInTime(refusals[dft.DefaultScheme])
	}
	if err != nil {
		return nil, err
	}
	result.Header = r.header
	return result, r.finish()
}
