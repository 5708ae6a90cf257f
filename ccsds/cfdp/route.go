package cfdp

// route returns the delivery that p belongs to.
//
// What comes for a file that is already whole is usually a late copy, but may be
// a new file under a sequence number used again. It is gathered in an echo of
// the prior delivery, which is promoted as soon as it differs from that.
func (l *Listener) route(p PDU) *Delivery {
	d := l.known[p.Transaction()]
	switch k := p.Kind(); {
	case d == nil:
		return l.start(p, nil)
	case k != KindFileData && k != KindMetadata && k != KindEOF:
		return d
	case d.Verdict == Open:
		if m, ok := p.Metadata(); ok && d.HasMetadata && (!d.describes(m) || d.HasEOF && d.cancelled()) {
			l.close(d)
			return l.start(p, nil)
		}
		return d
	case !d.HasMetadata || !d.Complete(): // it was given up
		return l.start(p, nil)
	}
	return l.routeLate(d, p)
}

func (l *Listener) routeLate(prior *Delivery, p PDU) *Delivery {
	echo, differs := prior.echo, false
	switch p.Kind() {
	case KindMetadata:
		m, _ := p.Metadata()
		differs = !prior.describes(m)
		if echo != nil && (differs || !echo.HasMetadata || echo.HasEOF) {
			l.close(echo) // so that late copies do not spoil a new file
		}
	case KindEOF:
		e, _ := p.EOF()
		if differs = prior.contradicts(e); !differs && echo == nil {
			return prior
		}
	case KindFileData:
		offset, data, _ := p.Segment()
		differs = len(data) > 0 && segmentRange(offset, data).End > prior.EOF.Size
		if differs && (echo == nil || !echo.HasMetadata) {
			l.err = errPastEnd
			return prior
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

// promote makes an echo a delivery in its own right.
func (l *Listener) promote(d *Delivery) {
	d.prior.echo, d.prior = nil, nil
	l.known[d.Header.Transaction()] = d
}
