package run

import "reflect"

// MakeChan returns the op of make for a channel.
func MakeChan(to, size int) func(*Frame) {
	return func(fr *Frame) {
		t, n := fr.typeOf(to), fr.integer(size)
		if n < 0 || float64(n)*float64(t.Elem().Size()) > 1<<47 {
			panic(runtimeError("makechan: size out of range"))
		}
		CheckSize(t.Elem().Size(), n)
		channel := reflect.MakeChan(reflect.ChanOf(reflect.BothDir, t.Elem()), n)
		*at[*byte](fr, to) = (*byte)(channel.UnsafePointer())
	}
}

// A Case is a communication. It sends the register Send, or if that is negative receives into Receive.
type Case struct{ Chan, Send, Receive int }

// Select returns the op of a select statement, or of a lone send or receive. It sets chosen to the
// index of a case, or -1 for the default. Both chosen and ok may be negative.
func Select(chosen, ok int, cases []Case, blocking bool) func(*Frame) {
	return func(fr *Frame) {
		i, value, received := fr.communicate(cases, blocking)
		if chosen >= 0 {
			*at[int](fr, chosen) = i
		}
		if ok >= 0 {
			*at[bool](fr, ok) = received
		}
		if i >= 0 && cases[i].Send < 0 {
			fr.values[cases[i].Receive].Set(value)
		}
	}
}

func (fr *Frame) communicate(cases []Case, blocking bool) (chosen int, value reflect.Value, received bool) {
	if len(cases) == 1 {
		if c := cases[0]; c.Send >= 0 {
			if fr.values[c.Chan].TrySend(fr.values[c.Send]) {
				return 0, value, false
			}
		} else if value, received = fr.values[c.Chan].TryRecv(); value.IsValid() {
			return 0, value, received
		}
	}
	all := make([]reflect.SelectCase, len(cases)+1)
	for i, c := range cases {
		all[i] = reflect.SelectCase{Dir: reflect.SelectRecv, Chan: fr.values[c.Chan]}
		if c.Send >= 0 {
			all[i].Dir, all[i].Send = reflect.SelectSend, fr.values[c.Send]
		}
	}
	all[len(cases)].Dir = reflect.SelectDefault
	if blocking {
		all[len(cases)] = reflect.SelectCase{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(fr.task.ctx.Done())}
	}
	if chosen, value, received = reflect.Select(all); chosen == len(cases) {
		fr.task.Poll()
		return -1, value, false
	}
	return chosen, value, received
}
