package kernel

import (
	"runtime"
	"sync/atomic"
	"time"
)

const (
	maxCores = 64
	// spinTime outlasts the gap between two block updates of a trace. Waking a parked worker takes as long as a small update.
	spinTime = 400 * time.Microsecond
)

// Parallel calls fn(0..parts-1) on all cores and waits, with microseconds of latency when called
// in quick succession. Equal calls give a core the same parts, unless another runs out of its own first.
// While one call is under way, any other, nested or concurrent, runs its parts in order on its own goroutine.
//
// A function literal that captures variables is allocated where it is written; keep it to avoid that.
func Parallel(parts int, fn func(part int)) { spread(partFunc(fn), parts) }

// A job is work that can be cut into independent parts.
type job interface{ do(part, parts int) }

type partFunc func(part int)

func (f partFunc) do(part, _ int) { f(part) }

func spread(j job, parts int) {
	if parts > 1 && pool.acquire() {
		pool.run(j, parts)
		pool.release()
		return
	}
	for part := range parts {
		j.do(part, parts)
	}
}

func cores() int { return min(runtime.GOMAXPROCS(0), maxCores) }

var pool workerPool

// A workerPool runs one job at a time. Seat 0 is the caller's; each other has a goroutine, started when first needed.
// A part belongs to nobody until it is claimed, so the caller never waits for a worker to arrive.
type workerPool struct {
	busy    atomic.Bool
	workers atomic.Int32
	job     job // set before its parts are queued, and read only with a part claimed
	parts   int
	_       [64]byte
	pending atomic.Int64 // parts not finished
	_       [64]byte
	seats   [maxCores]seat
}

type seat struct {
	queue  atomic.Uint64 // the unclaimed parts: first<<32 | end
	parked atomic.Bool
	bell   chan struct{}
	_      [104]byte // keeps seats on separate cache lines
}

func (p *workerPool) acquire() bool { return p.busy.CompareAndSwap(false, true) }
func (p *workerPool) release()      { p.busy.Store(false) }

// run does all parts of j. The pool must have been acquired.
func (p *workerPool) run(j job, parts int) {
	seats := min(parts, cores())
	p.hire(seats - 1)
	p.job, p.parts = j, parts
	p.pending.Store(int64(parts))
	for i := seats - 1; i >= 0; i-- {
		first, end := share(parts, 1, i, seats)
		p.seats[i].queue.Store(uint64(first)<<32 | uint64(end))
		p.seats[i].wake()
	}
	p.drain(0)
	for p.pending.Load() != 0 {
		p.seats[0].wait(func() bool { return p.pending.Load() == 0 })
	}
	p.job = nil
}

func (p *workerPool) hire(workers int) {
	if p.seats[0].bell == nil {
		p.seats[0].bell = make(chan struct{}, 1)
	}
	for i := int(p.workers.Load()) + 1; i <= workers; i++ {
		p.seats[i].bell = make(chan struct{}, 1)
		p.workers.Add(1)
		go p.work(i)
	}
}

func (p *workerPool) work(own int) {
	s := &p.seats[own]
	for {
		s.wait(s.hasParts)
		p.drain(own)
	}
}

// drain does the parts queued at a seat, and then those left at the others.
func (p *workerPool) drain(own int) {
	seats := int(p.workers.Load()) + 1
	for i := range seats {
		s := &p.seats[(own+i)%seats]
		for part := s.claim(i == 0); part >= 0; part = s.claim(i == 0) {
			p.job.do(part, p.parts)
			if p.pending.Add(-1) == 0 {
				p.seats[0].wake()
			}
		}
	}
}

func (s *seat) hasParts() bool {
	q := s.queue.Load()
	return uint32(q>>32) < uint32(q)
}

// claim takes the first part for the seat's owner or the last for another, and returns -1 if there is none.
func (s *seat) claim(owner bool) int {
	for {
		q := s.queue.Load()
		first, end := int(q>>32), int(uint32(q))
		switch {
		case first >= end:
			return -1
		case owner && s.queue.CompareAndSwap(q, q+1<<32):
			return first
		case !owner && s.queue.CompareAndSwap(q, q-1):
			return end - 1
		}
	}
}

// wait spins and then parks, until ready holds or the seat is woken.
func (s *seat) wait(ready func() bool) {
	for start := time.Now(); time.Since(start) < spinTime; runtime.Gosched() {
		for range 512 {
			if ready() {
				return
			}
			pause()
		}
	}
	s.parked.Store(true)
	if !ready() || !s.parked.CompareAndSwap(true, false) {
		<-s.bell
	}
}

func (s *seat) wake() {
	if s.parked.Load() && s.parked.CompareAndSwap(true, false) {
		s.bell <- struct{}{}
	}
}
