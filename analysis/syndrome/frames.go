package syndrome

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/parallel"
	"github.com/faultline-eda/faultline/internal/model/count"
)

const (
	framesAtOnce = 4 // Fixed, as is the next, so that results do not depend on the threads.
	leastChunks  = 16
	keptOrders   = 64
	frameNodes   = 1 << 22
	spareNodes   = 100_000
)

// pass is one round of the open outputs with frames.
type pass struct {
	first      priority
	maxSupport int
	starts     int   // The orders that may be sifted for a frame.
	steps      int64 // For each of those, if enough classes wait for it.
	perClass   int64 // The steps that a unit may take at one output, for each class that it has left.
	tries      int64 // How many times as much it may take in all, before it next decides one.
	free       int64 // The steps at each output that are not counted in that. An untestable fault may need thousands of cheap counts.
}

// framing is the state of a pass.
type framing struct {
	pass
	*seeding
	budget count.Budget
	share  int // The classes that are worth all of it.
}

// byFrames counts the ones gained and lost on BDDs whose variables and order suit a datapath.
// If the worthiest outputs come first, it counts first only where sampling has given an aim.
func byFrames(p pass) rung {
	return func(a *analysis) {
		if len(a.units) == 0 {
			return
		}
		f := framing{p, newSeeding(a, p.first), count.Budget{Nodes: frameNodes, Steps: p.steps}, min(max(liveClasses(a.units), leastShare), fullShare)}
		f.run()
		if p.first == worthiest && a.ctx.Err() == nil {
			f.isBlind = true
			f.run()
		}
	}
}

// round is some plots that have their frames, and the units that wait for those.
type round struct {
	plots []*plot
	units []*unit
}

// run takes each open output in turn. One frame may take as long as all else in its round, so the next
// are built while the last are counted on, if those are small.
func (f *framing) run() {
	a := f.a
	a.units = slices.DeleteFunc(a.units, (*unit).done)
	for _, u := range a.units {
		f.refill(u)
	}
	f.enqueue(f.maxSupport, f.first)
	managers := a.memory.Managers(f.budget)
	var last round
	for a.ctx.Err() == nil && (len(f.queue) > 0 || len(last.units) > 0) {
		var plots []*plot
		if len(last.units) == 0 || managers > 1 && last.nodes() <= a.memory.Nodes(f.budget)/4 {
			plots = f.next(min(framesAtOnce, managers), last.units)
		}
		f.work(plots, last, managers)
		last = round{plots, f.served(plots)}
	}
}

func (r round) nodes() (total int) {
	for _, p := range r.plots {
		if p.frame != nil {
			total += p.frame.Manager.Nodes()
		}
	}
	return total
}

// work builds the frames of some plots, and counts on those of a round, with at most so many managers at a time.
func (f *framing) work(plots []*plot, built round, managers int) {
	a, workers := f.a, min(f.a.opt.Jobs, managers)
	chunks := slices.Collect(slices.Chunk(built.units, min(max(len(built.units)/leastChunks, unitsPerClone), 8*unitsPerClone)))
	parallel.Each(a.ctx, workers, len(plots)+len(chunks), func(w, task int) {
		if task < len(plots) {
			f.build(plots[task], min(workers, managers/len(plots)))
			return
		}
		for _, p := range built.plots {
			f.countChunk(a.worker(w), chunks[task-len(plots)], p)
		}
	})
}

// served closes the plots, and returns the units that wait for their frames, so that neighbours share most BDDs.
func (f *framing) served(plots []*plot) (units []*unit) {
	listed := map[*unit]bool{}
	for _, p := range plots {
		f.close(p)
		if p.frame == nil {
			continue
		}
		if p.frame.Order != nil {
			f.a.frameOrders = append(f.a.frameOrders[max(len(f.a.frameOrders)-keptOrders, 0):], p.frame.Order)
		}
		p.serves = map[int32]bool{}
		for _, m := range p.members {
			if !m.fits && f.first != worthiest {
				continue // The order may not suit it, and only small allowances make it cheap to find out.
			}
			p.serves[m.output] = true
			for _, u := range f.unitsOf[m.output] {
				if !listed[u] {
					units, listed[u] = append(units, u), true
				}
			}
		}
	}
	return units
}

// spare returns the nodes by which a frame may grow. A small one stays in the cache, but long counts are worth more room.
func (f *framing) spare() int { return int(max(spareNodes, f.perClass/32)) }
