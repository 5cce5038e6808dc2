using AdmissionControl.Formats;

namespace AdmissionControl.Server;

/// <summary>A file that the server needs has faults.</summary>
public sealed class BadFileException(IReadOnlyList<Fault> faults) : Exception(string.Join('\n', faults))
{
    public IReadOnlyList<Fault> Faults { get; } = faults;

    internal static T ValueOrThrow<T>(ReadResult<T> read)
        where T : class => read.Value ?? throw new BadFileException(read.Faults);
}
