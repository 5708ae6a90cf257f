package xtce

import (
	"cmp"
	"strings"

	"github.com/tmtc/tmtc/mdb"
)

// The keys are as plain returns them.
var (
	integerForms = map[string]mdb.Form{
		"": mdb.Unsigned, "unsigned": mdb.Unsigned, "signmagnitude": mdb.SignMagnitude,
		"twoscomplement": mdb.TwosComplement, "twoscompliment": mdb.TwosComplement, "signed": mdb.TwosComplement,
		"onescomplement": mdb.OnesComplement, "onescompliment": mdb.OnesComplement,
		"bcd": mdb.BCD, "packedbcd": mdb.PackedBCD,
	}
	floatForms = map[string]mdb.Form{
		"": mdb.IEEE754, "ieee754": mdb.IEEE754, "ieee7541985": mdb.IEEE754, "milstd1750a": mdb.MIL1750A,
	}
	stringForms = map[string]mdb.Form{
		"": mdb.UTF8, "utf8": mdb.UTF8, "usascii": mdb.UTF8, "ascii": mdb.UTF8, "iso88591": mdb.Latin1,
		"utf16": mdb.UTF16, "utf16be": mdb.UTF16, "utf16le": mdb.UTF16,
	}
	byteOrders = map[string]bool{"": false, "mostsignificantbytefirst": false, "leastsignificantbytefirst": true}
	bitOrders  = map[string]bool{"": false, "mostsignificantbitfirst": false, "leastsignificantbitfirst": true}
)

// encoding reads a data encoding of the type typ.
func (r *reader) encoding(n, typ *node, s scope) (e mdb.Encoding) {
	n.accept("changeThreshold")
	switch n.name {
	case "IntegerDataEncoding":
		e.Form, e.Size.N = keyword(r, n, "encoding", integerForms), r.whole(n, n.or("sizeInBits", "8"))
	case "FloatDataEncoding":
		e.Form, e.Size.N = keyword(r, n, "encoding", floatForms), r.whole(n, n.or("sizeInBits", "32"))
	case "BinaryDataEncoding":
		e.Form = mdb.Octets
		r.binarySize(&e, n, s)
	default:
		e.Form = keyword(r, n, "encoding", stringForms)
		r.textSize(&e, n, s)
	}
	e.LittleEndian = r.littleEndian(n, typ, e.Size.N)
	switch name := plain(n.get("encoding")); {
	case name == "utf16le" || name == "utf16be":
		e.LittleEndian = name == "utf16le"
	case e.Form == mdb.Octets && e.LittleEndian && family(typ) != "Binary" && family(typ) != "String":
		r.fail(n, "a number in little-endian bytes needs an IntegerDataEncoding")
	}
	r.bitOrder(&e, n)
	if e.XOR = s.argument && r.wordSum(n.child("ErrorDetectCorrect").child("CRC")); !e.XOR {
		r.checksum(n, s.argument)
	}
	return e
}

// littleEndian reads the byte order, in any of the ways that files give it.
func (r *reader) littleEndian(n, typ *node, bits int) bool {
	var order []string // the significance of each byte, as they are sent
	list := cmp.Or(n.child("ByteOrderList"), typ.child("ByteOrderList"))
	if s := n.get("byteOrder"); list == nil && s != "" && s[0]-'0' < 10 {
		list, order = n, strings.Split(s, ",")
	}
	if list == nil {
		return keyword(r, n, "byteOrder", byteOrders)
	}
	for b := range list.each("Byte") {
		order = append(order, r.need(b, "byteSignificance"))
	}
	rising, falling := true, true
	for i, s := range order {
		significance := r.whole(list, s)
		rising, falling = rising && significance == i, falling && significance == len(order)-1-i
	}
	switch little := rising && !falling; {
	case !rising && !falling:
		r.fail(list, "a byte order that is neither big- nor little-endian is not supported")
	case len(order) > 1 && n.name == "IntegerDataEncoding" && len(order) != (bits+7)/8:
		r.fail(list, "the byte order lists %d bytes for %d bits", len(order), bits)
	case list != n && n.get("byteOrder") != "" && len(order) > 1 && keyword(r, n, "byteOrder", byteOrders) != little:
		r.fail(list, "byteOrder and ByteOrderList disagree")
	default:
		return little
	}
	return false
}

func (r *reader) bitOrder(e *mdb.Encoding, n *node) {
	switch {
	case !keyword(r, n, "bitOrder", bitOrders):
	case !r.cfg.StrictBitOrder && (e.LittleEndian || e.Form >= mdb.Octets || e.Size.N <= 8):
		// Generators for C structures leave out the byte order where there is only one byte.
		r.note(n, "leastSignificantBitFirst is taken to change nothing in bytes, text, a little-endian number or one of up to 8 bits")
	case e.Form < mdb.Octets:
		e.ReverseBits = true
		r.note(n, "leastSignificantBitFirst reverses the bits of a number, which some tools do not do")
	default:
		r.fail(n, "leastSignificantBitFirst is supported only for numbers")
	}
}

// wordSum reports whether a CRC, which may be nil, divides all before it by
// x³² + 1. That is how XTCE 1.2 can say "the exclusive or of the 32-bit words".
// Anything more that it says is left unread, and so is reported.
func (r *reader) wordSum(crc *node) bool {
	return crc != nil && crc.get("width") == "32" && crc.get("bitsFromReference") == "0" && crc.or("reference", "start") == "start" &&
		crc.child("Polynomial") != nil && strings.TrimLeft(crc.child("Polynomial").content(), "0") == "1"
}

// checksum reports an ErrorDetectCorrect. Telemetry can be read without it,
// but a command would be sent with the wrong sum.
func (r *reader) checksum(n *node, inCommand bool) {
	for k := range n.each("ErrorDetectCorrect") {
		if inCommand {
			r.fail(k, "ErrorDetectCorrect is not supported")
		} else {
			k.settled = true
			r.report(k, r.now.owner+": ErrorDetectCorrect is not supported, so it is not checked")
		}
	}
}

// binarySize reads the size of bytes. Yamcs has no other way to lead bytes with
// their length, or to fill a packet with them, than to name one of its algorithms.
func (r *reader) binarySize(e *mdb.Encoding, n *node, s scope) {
	direction, suffix := "FromBinaryTransformAlgorithm", "Decoder"
	if s.argument {
		direction, suffix = "ToBinaryTransformAlgorithm", "Encoder"
	}
	algorithm, size := n.child(direction), n.child("SizeInBits")
	switch call := algorithm.child("AlgorithmText").content(); {
	case algorithm != nil:
		width, led := strings.CutPrefix(call, "org.yamcs.algo.LeadingSizeBinary"+suffix+"(")
		if led {
			e.LengthBits = r.whole(algorithm, strings.TrimSuffix(width, ")"))
		}
		e.Size.Rest = strings.TrimSuffix(call, "()") == "org.yamcs.algo.RemainingBinaryDecoder"
		if e.LengthBits <= 0 && !e.Size.Rest {
			r.fail(algorithm, "this %s is not supported", direction)
		}
		if algorithm.settled = true; size != nil {
			size.settled = true // the algorithm decides
		}
	case placeholder(size.child("DynamicValue")):
		if e.Size.Rest = true; !s.argument {
			r.note(size, "bytes with no size are taken to fill the packet")
		}
	default:
		if e.Size = r.size(r.needChild(n, "SizeInBits"), s); s.argument && e.Size == (mdb.Size{N: -1}) {
			e.Size = mdb.Size{Rest: true} // Yamcs: all that the caller gives
		}
	}
}

// textSize reads the size of a string's field, and what ends the text within it.
func (r *reader) textSize(e *mdb.Encoding, n *node, s scope) {
	box := r.needChild(n, "SizeInBits", "Variable")
	if box == nil {
		return
	}
	leading := box.child("LeadingSize")
	if leading != nil {
		e.LengthBits = r.whole(leading, leading.or("sizeInBitsOfSizeTag", "16"))
	} else if k := box.child("TerminationChar"); k != nil {
		e.Terminator = r.hex(k, cmp.Or(k.content(), "00"))
		if e.Form == mdb.UTF16 && len(e.Terminator) == 1 {
			if e.Terminator[0] != 0 {
				r.fail(k, "a terminator of UTF-16 needs two bytes")
			}
			e.Terminator = []byte{0, 0}
		}
	}
	switch dynamic := box.child("DynamicValue"); {
	case box.child("Fixed") != nil:
		e.Size = r.size(box.child("Fixed"), s)
	case placeholder(dynamic), dynamic == nil && box.child("FixedValue") == nil && box.text == "":
		if leading != nil && e.LengthBits == 0 && s.argument {
			e.Size.Rest = true // Yamcs: the text is sent with no length
		} else if e.LengthBits <= 0 && e.Terminator == nil && !r.stranger(box) {
			r.fail(box, "a string has no size, terminator or leading length")
		}
	default:
		e.Size = r.size(box, s)
	}
	r.limitText(e, box)
}

// limitText reads maxSizeInBits, which is the size of the buffer that receives
// the text with its length or terminator.
func (r *reader) limitText(e *mdb.Encoding, box *node) {
	limit := r.whole(box, cmp.Or(box.get("maxSizeInBits"), "0"))
	if limit <= 0 {
		return
	}
	if e.MaxBits = limit - e.LengthBits; e.Size == (mdb.Size{}) { // text that fills a sized field needs no terminator
		e.MaxBits -= 8 * len(e.Terminator)
	}
	if e.MaxBits <= 0 {
		r.fail(box, "maxSizeInBits leaves no room for text")
	}
}

// placeholder reports whether a DynamicValue is only there because the schema
// demands one, and if so passes over it.
func placeholder(n *node) bool {
	ref := n.child("ParameterInstanceRef", "ArgumentInstanceRef")
	is := ref.get("parameterRef") == "_yamcs_ignore" || ref.get("argumentRef") == "_yamcs_ignore"
	if is {
		n.settled = true
	}
	return is
}
