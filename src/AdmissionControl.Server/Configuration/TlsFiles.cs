namespace AdmissionControl.Server;

/// <summary>The paths of the PEM files that turn TLS on.</summary>
/// <param name="ClientCa">The authorities whose client certificates are trusted.</param>
public sealed record TlsFiles(string Certificate, string Key, string? ClientCa = null);
