using System.Text.RegularExpressions;

namespace AdmissionControl.Storage;

/// <summary>The rules for the name of a domain. A domain is one model with its own leases and journal.</summary>
public static partial class DomainNames
{
    public const string Default = "default";

    /// <summary>A description of a valid name, for use in error messages.</summary>
    public const string Expected = "1 to 63 small letters, digits, - and _, starting with a letter or digit";

    /// <summary>Whether the name is valid. A valid name is safe as a directory name, in an etcd key and in a metric label.</summary>
    public static bool IsValid(string name) => ValidName().IsMatch(name);

    [GeneratedRegex(@"\A[a-z0-9][a-z0-9_-]{0,62}\z")]
    private static partial Regex ValidName();
}
