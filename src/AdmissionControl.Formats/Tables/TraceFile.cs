using AdmissionControl.Core;

namespace AdmissionControl.Formats;

/// <summary>Reads a trace: recorded requests as CSV, with the columns time, request type and duration.</summary>
public static class TraceFile
{
    /// <summary>Reads the requests and sorts them by time. Each must be of one of the model's request types.</summary>
    public static ReadResult<List<TracedRequest>> Read(SourceFile file, Model model)
    {
        var faults = new FaultList(file.Name);
        if (CsvTable.Open(file, faults, TraceReader.Columns) is not { } table)
        {
            return faults.ToResult<List<TracedRequest>>(null);
        }

        var requests = new TraceReader(table, model, faults).ReadRequests();
        if (requests.Count == 0 && !faults.HasErrors)
        {
            faults.AddFileError("there are no requests below the header");
        }

        return faults.ToResult(requests.OrderBy(request => request.Seconds).ToList());
    }
}
