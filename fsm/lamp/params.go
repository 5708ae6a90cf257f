package lamp

import (
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/lampcmd"
)

// A paramsJob is a load or store of the parameter file that waits for ParamsRead
// (section 4.4.4).
type paramsJob struct {
	waiting bool
	op      lampcmd.Opcode // 0 for the load at start-up
	source  lampcmd.TableSource
}

func (m *machine) storeParams() {
	m.params.Set(lampcmd.ParamModifications, m.params.Get(lampcmd.ParamModifications)+1)
	m.emit(WriteParams).Block = Block{Len: lampcmd.ParamsLen, Data: m.params}
	m.emit(ReadParams)
	m.paramsJob = paramsJob{waiting: true, op: lampcmd.OpStoreParams}
}

func (m *machine) loadParams(source lampcmd.TableSource) {
	if source == lampcmd.SourceHardcoded {
		m.loadSingle(lampcmd.HardcodedParams())
		return
	}
	m.emit(ReadParams)
	m.paramsJob = paramsJob{waiting: true, op: lampcmd.OpLoadParams, source: source}
}

// loadSingle takes a file that nothing vouches for, and so goes to SAFE.
func (m *machine) loadSingle(p lampcmd.Params) {
	m.params = p
	m.enter(lampcmd.Safe)
	m.executed(lampcmd.OpLoadParams)
}

func (m *machine) paramsRead(copies *[3]lampcmd.Params) fsm.Outcome {
	job := m.paramsJob
	if !job.waiting {
		return m.paramsTested(copies)
	}
	m.paramsJob = paramsJob{}
	var code lampcmd.ErrorCode
	switch {
	case job.op == lampcmd.OpStoreParams:
		for i := range copies {
			if copies[i] != m.params {
				code = lampcmd.CodeStoreReadback1 + lampcmd.ErrorCode(i)
			}
		}
	case job.source != lampcmd.SourceVote:
		m.loadSingle(copies[job.source-lampcmd.SourceCopy1])
		return fsm.Outcome{}
	default:
		code = codeOf(m.params.Vote(&copies[0], &copies[1], &copies[2]))
		if code == lampcmd.CodeAllCopiesDiffer {
			m.enter(lampcmd.Safe)
		}
	}
	switch {
	case code != 0:
		m.fail(job.op, code)
	case job.op != 0:
		m.executed(job.op)
	}
	return fsm.Outcome{}
}
