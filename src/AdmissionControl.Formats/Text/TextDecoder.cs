using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace AdmissionControl.Formats;

/// <summary>Detects the encoding of a file and decodes it. Every reader uses this, so that all accept the same encodings.</summary>
internal static partial class TextDecoder
{
    private const char ByteOrderMark = '\ufeff';
    private const int FallbackCodePage = 1252;
    private const int MaxXmlDeclarationBytes = 200;

    // UTF-32 comes first, because its little-endian byte order mark starts with that of UTF-16.
    private static readonly Encoding[] EncodingsWithByteOrderMark =
    [
        new UTF32Encoding(bigEndian: false, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UTF32Encoding(bigEndian: true, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UnicodeEncoding(bigEndian: false, byteOrderMark: true, throwOnInvalidBytes: true),
        new UnicodeEncoding(bigEndian: true, byteOrderMark: true, throwOnInvalidBytes: true),
        new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true),
    ];

    /// <summary>Returns the text, or reports an error and returns null.</summary>
    public static string? Decode(ReadOnlySpan<byte> bytes, FaultList faults)
    {
        var encoding = DetectByByteOrderMark(bytes);
        if (encoding is null)
        {
            encoding = DetectByContent(bytes, faults);
        }
        else
        {
            bytes = bytes[encoding.Preamble.Length..];
        }

        string text;
        try
        {
            text = encoding.GetString(bytes);
        }
        catch (DecoderFallbackException)
        {
            faults.AddFileError($"the file starts as {encoding.WebName} but is damaged or cut short; save it again as UTF-8");
            return null;
        }

        if (text.Contains('\0'))
        {
            faults.AddFileError("this is not a text file");
            return null;
        }

        return text.TrimStart(ByteOrderMark);
    }

    /// <summary>Whether the bytes are in no encoding of text. Only UTF-16 and UTF-32 have zero bytes, and their start shows it.</summary>
    public static bool IsBinary(ReadOnlySpan<byte> bytes) =>
        bytes.Contains((byte)0) && DetectByByteOrderMark(bytes) is null && !StartsAsUtf16(bytes);

    // The first character is taken to be ASCII, so in UTF-16 exactly one of its two bytes is zero.
    private static bool StartsAsUtf16(ReadOnlySpan<byte> bytes) => bytes is [not 0, 0, ..] or [0, not 0, ..];

    private static Encoding? DetectByByteOrderMark(ReadOnlySpan<byte> bytes)
    {
        foreach (var encoding in EncodingsWithByteOrderMark)
        {
            if (bytes.StartsWith(encoding.Preamble))
            {
                return encoding;
            }
        }

        return null;
    }

    private static Encoding DetectByContent(ReadOnlySpan<byte> bytes, FaultList faults)
    {
        if (StartsAsUtf16(bytes))
        {
            return new UnicodeEncoding(bigEndian: bytes[0] == 0, byteOrderMark: false, throwOnInvalidBytes: true);
        }

        // A file with a zero byte is refused as binary, so it needs no warning about its encoding.
        if (Utf8.IsValid(bytes) || bytes.Contains((byte)0))
        {
            return Encoding.UTF8;
        }

        // An XML declaration is trusted only after UTF-8 has failed, because editors change the encoding and leave the declaration.
        if (FindDeclaredXmlEncoding(bytes) is { } declared)
        {
            return declared;
        }

        faults.AddWarning(
            FindFirstInvalidUtf8Line(bytes),
            key: "",
            "the file is not UTF-8 and was read as Windows-1252; if names come out wrong, save it as UTF-8");
        return CodePagesEncodingProvider.Instance.GetEncoding(FallbackCodePage)!;
    }

    private static int FindFirstInvalidUtf8Line(ReadOnlySpan<byte> bytes)
    {
        Utf8.ToUtf16(bytes, new char[bytes.Length], out var validBytes, out _, replaceInvalidSequences: false);
        return bytes[..validBytes].Count((byte)'\n') + 1;
    }

    private static Encoding? FindDeclaredXmlEncoding(ReadOnlySpan<byte> bytes)
    {
        var length = Math.Min(bytes.Length, MaxXmlDeclarationBytes);
        var start = Encoding.Latin1.GetString(bytes[..length]);
        var name = XmlDeclaration().Match(start).Groups[1].Value;
        if (name.ToUpperInvariant() is "ISO-8859-1" or "LATIN1")
        {
            name = "windows-1252";
        }

        return CodePagesEncodingProvider.Instance.GetEncoding(name);
    }

    [GeneratedRegex(@"^\s*<\?xml[^>]*encoding\s*=\s*.([\w-]+)")]
    private static partial Regex XmlDeclaration();
}
