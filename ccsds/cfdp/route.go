package cfdp

// What follows a whole file, or a second Metadata, is usually a copy, but may be a
// new file under a sequence number used again. It is gathered in an echo of the
// prior delivery, which is promoted as soon as it differs from that. Until then a
// prior that is still open takes it too, so that two copies fill each other's gaps.

// route returns the delivery that p belongs to.
func (l *Listener) route(p PDU) *Delivery {
	d := l.known[p.Transaction()]
	switch k := p.Kind(); {
	case d == nil:
		return l.start(p, nil)
	case k != KindFileData && k != KindMetadata && k != KindEOF:
		return d
	case d.Verdict == Open:
		return l.routeOpen(d, p)
	case !d.HasMetadata || !d.Complete(): // it was given up
		return l.start(p, nil)
	}
	return l.routeLate(d, p)
}

func (l *Listener) routeOpen(d *Delivery, p PDU) *Delivery {
	m, isMetadata := p.Metadata()
	echo := d.echo
	switch {
	case isMetadata && (d.HasMetadata || d.HasEOF):
		if echo != nil {
			l.close(echo)
		}
		if d.HasMetadata && (!d.describes(m) || d.HasEOF && d.cancelled()) {
			l.close(d)
			return l.start(p, nil)
		}
		return l.start(p, d)
	case echo == nil:
		return d
	case l.differs(d, p):
		l.promote(echo)
	}
	return echo
}

func (l *Listener) routeLate(prior *Delivery, p PDU) *Delivery {
	echo, differs := prior.echo, l.differs(prior, p)
	switch p.Kind() {
	case KindMetadata:
		if echo != nil && (differs || !echo.HasMetadata || echo.HasEOF) {
			l.close(echo) // so that late copies do not spoil a new file
		}
	case KindEOF:
		if !differs && echo == nil {
			return prior
		}
	case KindFileData:
		if offset, data, _ := p.Segment(); len(data) > 0 && segmentRange(offset, data).End > prior.EOF.Size {
			if differs = differs || echo != nil && echo.HasMetadata; !differs {
				l.err = errPastEnd
				return prior
			}
		}
	}
	if echo = prior.echo; echo == nil {
		echo = l.start(p, prior)
	}
	if differs {
		l.promote(echo)
	}
	return echo
}

// differs reports whether p disagrees with what has been heard of d.
func (l *Listener) differs(d *Delivery, p PDU) bool {
	if m, ok := p.Metadata(); ok {
		return d.HasMetadata && !d.describes(m)
	}
	if e, ok := p.EOF(); ok {
		return d.contradicts(e)
	}
	offset, data, ok := p.Segment()
	if !ok || l.Matches == nil {
		return false
	}
	r := segmentRange(offset, data)
	if d.sized() {
		r.End = min(r.End, d.EOF.Size)
	}
	for r.Start < r.End {
		gap, _ := d.received.firstGap(r)
		if r.Start < gap.Start && !l.Matches(d, r.Start, data[r.Start-offset:gap.Start-offset]) {
			return true
		}
		r.Start = gap.End
	}
	return false
}

// share gives a PDU of its echo to prior as well.
func (l *Listener) share(prior *Delivery, p PDU) {
	prior.PDUs++
	l.take(prior, p)
	l.settle(prior, p.Kind())
}

// promote makes an echo a delivery in its own right, and ends the prior one.
func (l *Listener) promote(d *Delivery) {
	prior := d.prior
	prior.echo, prior.PDUs, d.prior = nil, prior.PDUs-d.PDUs, nil
	l.known[d.Header.Transaction()] = d
	if prior.Verdict == Open {
		prior.conflict = prior.conflict || prior.shared
		l.close(prior)
	}
}
