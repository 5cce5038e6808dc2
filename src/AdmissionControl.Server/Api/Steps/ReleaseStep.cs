using Admission.V1;
using AdmissionControl.Core;

namespace AdmissionControl.Server;

internal sealed class ReleaseStep(ReleaseRequest request) : Step
{
    private readonly (LeaseId Lease, RequestKey Request) _name = RequestChecks.Release(request);
    private readonly bool _cancels = request.Cancel;
    private bool _released;

    public override int Field => Outcome.ReleaseFieldNumber;

    public override int Size => WireWriter.SizeOfNumber(1);

    public override void Run(Term term)
    {
        if (_name.Request.IsNone)
        {
            _released = term.Ledger.Release(_name.Lease, term.NowMs);
        }
        else if (_cancels)
        {
            _released = term.Ledger.Cancel(_name.Request, term.NowMs);
        }
        else
        {
            _released = term.Ledger.Release(_name.Request, term.NowMs);
        }
    }

    public override void WriteTo(ref WireWriter wire) => wire.Number(ReleaseResponse.ReleasedFieldNumber, _released ? 1 : 0);
}
