namespace AdmissionControl.Formats;

/// <summary>Reads the file that lists the server's callers, with their roles, tokens and certificate names.</summary>
public static class CredentialsFile
{
    /// <summary>The newest version of the format that this release reads.</summary>
    public const int Version = 1;

    internal const int MinTokenLength = 16;
    internal const int MaxTokenLength = 1024;

    private static readonly string[] FileKeys = ["version", "callers"];
    private static readonly string[] CallerKeys = ["role", "token", "certificate", "domains"];

    /// <summary>Reads the callers. The faults quote nothing from the file, because a typing mistake can put a token anywhere.</summary>
    public static ReadResult<List<Credential>> Read(SourceFile file)
    {
        var faults = new FaultList(file.Name);
        var document = Document.Parse(file, faults);
        List<Credential>? callers = null;
        if (document is not null)
        {
            callers = ReadCallers(document.Root);
        }

        var result = faults.ToResult(callers);
        var redactedFaults = result.Faults.Select(fault => Redact(fault, wasParsed: document is not null));
        return result with { Faults = [.. redactedFaults] };
    }

    private static List<Credential>? ReadCallers(Field root)
    {
        if (FormatVersion.ReadTopLevel(root, Version, FileKeys) is not { } fields)
        {
            return null;
        }

        List<Credential> callers = [];
        Dictionary<(string Kind, string Value), int> lineOfIdentifier = [];
        foreach (var entry in fields.Require("callers")?.ReadNamedEntries("caller") ?? [])
        {
            if (ReadCaller(entry) is not { } caller)
            {
                continue;
            }

            var identifier = GetIdentifier(caller);
            if (!lineOfIdentifier.TryAdd(identifier, entry.Line))
            {
                entry.AddError($"the caller on line {lineOfIdentifier[identifier]} has the same {identifier.Kind}");
            }

            callers.Add(caller);
        }

        return callers;
    }

    /// <summary>Returns what no two callers may share: the token, or for a caller with none, the certificate name in any case.</summary>
    private static (string Kind, string Value) GetIdentifier(Credential caller)
    {
        if (caller.Token is not null)
        {
            return ("token", caller.Token);
        }

        return ("certificate", caller.Certificate!.ToUpperInvariant());
    }

    private static Credential? ReadCaller(Field entry)
    {
        if (entry.ReadFields(CallerKeys) is not { } fields)
        {
            return null;
        }

        var role = ReadRole(fields.Require("role"));
        var token = fields.Optional("token")?.ReadText();
        var certificate = fields.Optional("certificate")?.ReadText();
        if (token is not null && !IsValidToken(token))
        {
            fields.Optional("token")!.AddError(
                $"must be {MinTokenLength} to {MaxTokenLength} ASCII characters with no spaces; make one with \"openssl rand -hex 32\"");
        }

        if (token is null && string.IsNullOrEmpty(certificate))
        {
            entry.AddError("a caller needs a token, a certificate or both");
            return null;
        }

        // Optional would treat "domains:" with no value as absent, and so give access to every domain. Find makes it an error.
        var domainItems = entry.Find("domains")?.ReadList("a list of domains");
        var domains = domainItems?.ConvertAll(item => item.ReadText() ?? "");
        if (role is null)
        {
            return null;
        }

        return new Credential(entry.Name, role.Value, token, certificate) { Domains = domains };
    }

    private static bool IsValidToken(string token) =>
        token.Length is >= MinTokenLength and <= MaxTokenLength && token.All(IsVisibleAscii);

    private static bool IsVisibleAscii(char character) => character is > ' ' and <= '~';

    private static Role? ReadRole(Field? field)
    {
        if (field?.ReadText() is not { } text)
        {
            return null;
        }

        // Enum.TryParse would also accept numbers and lists of names.
        foreach (var role in Enum.GetValues<Role>())
        {
            if (role.ToString().Equals(text, StringComparison.OrdinalIgnoreCase))
            {
                return role;
            }
        }

        field.AddError("expected viewer, controller or operator");
        return null;
    }

    /// <summary>Removes from a fault all text that came from the file. Even a key may be a misplaced token.</summary>
    private static Fault Redact(Fault fault, bool wasParsed)
    {
        var lastKey = fault.Key.Split('.')[^1];
        var isKnownKey = FileKeys.Contains(lastKey) || CallerKeys.Contains(lastKey);
        var key = isKnownKey ? lastKey : "";

        // The message of a parser can quote any part of the file.
        var isSyntaxError = !wasParsed && fault.Line != 0 && !fault.IsWarning;
        if (isSyntaxError)
        {
            return fault with { Key = key, Message = "not valid YAML or JSON" };
        }

        return fault with { Key = key, Message = fault.Message.Split(", but found ")[0] };
    }
}
