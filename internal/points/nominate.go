package points

import (
	"slices"

	"github.com/faultline-eda/faultline/internal/engine/parallel"
)

// mostPolled is how many faults have a say in one round.
const mostPolled = 2048

// nominate polls some of the faults, and returns the moves that they name, the most promising first. Each names
// those of its moves that serve the most others, so that one cluster of faults does not fill the list.
func (s *search) nominate(faults []target, tried map[move]int64) (bids []bid) {
	total := len(faults)
	s.random.Shuffle(total, func(i, j int) { faults[i], faults[j] = faults[j], faults[i] })
	faults = faults[:min(total, mostPolled)]
	ballots := make([][]move, len(faults))
	parallel.Each(s.ctx, len(s.pollsters), len(faults), func(worker, i int) { ballots[i] = slices.Clone(s.pollsters[worker].poll(faults[i])) })
	for i, moves := range ballots {
		share := int64(s.price[faults[i]]) * int64(total) / int64(len(faults))
		for _, m := range moves {
			s.votes[m.index()] += share
		}
	}
	for m, gain := range tried {
		s.votes[m.index()] = min(s.votes[m.index()], max(gain, 0)*5/4)
	}
	named, salt := map[move]bool{}, s.random.Uint64()
	for _, moves := range ballots {
		for _, b := range s.favourites(moves, salt) {
			if b.gain > 0 && !named[b.move] {
				named[b.move], bids = true, append(bids, b)
			}
		}
	}
	for _, moves := range ballots {
		for _, m := range moves {
			s.votes[m.index()] = 0
		}
	}
	slices.SortFunc(bids, byGain)
	return bids
}

// favourites returns the observation point, the AND or OR, and the XOR with the most votes. Noise that is the
// same on every ballot of a round settles near ties.
func (s *search) favourites(moves []move, salt uint64) (best [3]bid) {
	const golden = 0x9e3779b97f4a7c15
	var ranks [3]int64
	for _, m := range moves {
		class, votes := (int(m.control)+Controls-1)/Controls, s.votes[m.index()]
		if votes*1280 <= ranks[class] || s.timing.path(m) > s.mostDepth {
			continue
		}
		gain, noise := votes*s.quarters(m)/4, (uint64(m.index())+salt)*golden>>32*golden>>56
		if rank := gain * (1024 + int64(noise)); rank > ranks[class] {
			best[class], ranks[class] = bid{m, gain}, rank
		}
	}
	return best
}
