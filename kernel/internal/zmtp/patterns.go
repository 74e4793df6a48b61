package zmtp

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"slices"

	"github.com/go-zeromq/zmq4"
)

// A Router receives requests and sends messages to peers by their identity.
type Router struct{ *socket }

// NewRouter serves a ROUTER socket. It calls receive for one message of a peer at a time, and for
// different peers concurrently.
func NewRouter(l net.Listener, limits Limits, log *slog.Logger, receive func(identity string, frames [][]byte)) *Router {
	s := newSocket(zmq4.Router, l, limits, log)
	s.receive = func(p *peer, frames [][]byte) error {
		receive(p.identity, frames)
		return nil
	}
	go s.accept()
	return &Router{s}
}

// Send queues a message for the newest connection with this identity, and reports whether there is one.
// It never waits: a peer with a full queue has its requests held back instead.
func (r *Router) Send(identity string, frames [][]byte) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	p := r.find(identity)
	if p != nil {
		p.enqueue(packet{frames: frames})
	}
	return p != nil
}

// Await returns once a peer with this identity is connected, or ctx ends.
func (r *Router) Await(ctx context.Context, identity string) {
	defer context.AfterFunc(ctx, r.wake)()
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.find(identity) == nil && ctx.Err() == nil {
		r.changed.Wait()
	}
}

// An older connection with the same identity stays open: if it were closed, its owner would
// connect again and become the newest.
func (r *Router) find(identity string) *peer {
	for _, p := range slices.Backward(r.peers) {
		if p.identity == identity {
			return p
		}
	}
	return nil
}

// An Echo returns every message to its sender.
type Echo struct{ *socket }

// NewEcho serves a REP socket that echoes raw frames, empty ones included.
func NewEcho(l net.Listener, limits Limits, log *slog.Logger) *Echo {
	s := newSocket(zmq4.Rep, l, limits, log)
	s.receive = func(p *peer, frames [][]byte) error {
		p.send(packet{frames: frames})
		return nil
	}
	go s.accept()
	return &Echo{s}
}

// A Publisher sends each message to the peers that subscribed to a prefix of its first frame.
type Publisher struct {
	*socket
	welcome func(topic string) [][]byte
}

// The first byte of a message from a subscriber.
const (
	unsubscribe = 0
	subscribe   = 1
)

const maxTopics = 64

// NewPublisher serves an XPUB socket. A subscription's first message is what welcome returns, unless nil.
func NewPublisher(l net.Listener, limits Limits, log *slog.Logger, welcome func(topic string) [][]byte) *Publisher {
	pub := &Publisher{newSocket(zmq4.XPub, l, limits, log), welcome}
	pub.receive = pub.subscription
	go pub.accept()
	return pub
}

func (pub *Publisher) subscription(p *peer, frames [][]byte) error {
	if len(frames) != 1 || len(frames[0]) == 0 {
		return nil
	}
	topic := string(frames[0][1:])
	pub.mu.Lock()
	defer pub.mu.Unlock()
	known := slices.Index(p.topics, topic)
	switch action := frames[0][0]; {
	case action == unsubscribe && known >= 0:
		p.topics = slices.Delete(p.topics, known, known+1)
	case action == subscribe:
		if known < 0 {
			p.topics = append(p.topics, topic)
		}
		if len(p.topics) > maxTopics {
			return fmt.Errorf("more than %d subscriptions", maxTopics)
		}
		if greeting := pub.welcome(topic); greeting != nil {
			p.enqueue(packet{frames: greeting})
		}
	}
	return nil
}

// Publish queues a message and never waits. A sender of many calls Throttle first.
func (pub *Publisher) Publish(frames [][]byte) {
	matches := func(topic string) bool {
		return len(topic) <= len(frames[0]) && topic == string(frames[0][:len(topic)])
	}
	pub.mu.Lock()
	defer pub.mu.Unlock()
	for _, p := range pub.peers {
		if slices.ContainsFunc(p.topics, matches) {
			p.enqueue(packet{frames: frames})
		}
	}
}

// Throttle waits until no subscriber's queue is full. Once ctx has ended the queues may grow to twice
// their size, which lets an interrupted sender finish while memory stays bounded.
func (pub *Publisher) Throttle(ctx context.Context) {
	defer context.AfterFunc(ctx, pub.wake)()
	pub.mu.Lock()
	defer pub.mu.Unlock()
	for {
		limit := pub.limits.QueueBytes
		if ctx.Err() != nil {
			limit *= 2
		}
		if !pub.backlogAbove(limit) {
			return
		}
		pub.changed.Wait()
	}
}
