namespace HrvStream.Ingest;

/// <summary>Finds the files of a WFDB record, which share a name and differ in extension.</summary>
internal static class WfdbFiles
{
    // Reference labels come before those of detectors.
    private static readonly string[] Annotators = [".atr", ".ecg", ".ann", ".ari", ".qrsc", ".qrs", ".wqrs", ".gqrs", ".sqrs", ".xqrs", ".fqrs", ".wabp"];

    public static bool IsHeader(string name) => HasExtension(name, ".hea");

    public static bool IsSignal(string name) => HasExtension(name, ".dat");

    public static bool MayBeSignal(string name) => IsSignal(name) || HasExtension(name, ".mat");

    public static bool IsAnnotation(string name) => Array.Exists(Annotators, extension => HasExtension(name, extension));

    public static bool IsFromDetector(string name) => Path.GetExtension(name).Contains("qrs", StringComparison.OrdinalIgnoreCase) || HasExtension(name, ".wabp");

    public static string? HeaderOf(string path) => IsHeader(path) && DiskPath.IsFile(path) ? path : Beside(path, ".hea");

    public static bool HasAnnotations(string header) => Array.Exists(Annotators, extension => Beside(header, extension) is not null);

    /// <summary>The annotation file of a header that <see cref="HasAnnotations"/>.</summary>
    public static string AnnotationOf(string header) => Annotators.Select(extension => Beside(header, extension)).OfType<string>().First();

    /// <summary>Whether a header describes signals or segments. One that cannot be read may, so that reading it says what is wrong.</summary>
    public static bool HasSignals(string header)
    {
        try
        {
            return WfdbHeader.Lines(InputFile.Load(header), most: 2).Count > 1;
        }
        catch (InputException)
        {
            return true;
        }
    }

    /// <summary>A file that a header names. It is looked for only beside the header, and under the header's own name if the record was renamed.</summary>
    public static string Sibling(string header, string name)
    {
        name = Path.GetFileName(name);
        var path = Path.Join(Path.GetDirectoryName(header), name);
        var renamed = MayBeSignal(name) ? Beside(header, Path.GetExtension(name)) : null;
        return DiskPath.IsFile(path) ? path : renamed ?? throw new InputException($"The WFDB header names the file {Excerpt.Of(name)}, which is not beside it.");
    }

    private static bool HasExtension(string name, string extension) => name.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    private static string? Beside(string path, string extension) =>
        Array.Find([Path.ChangeExtension(path, extension), Path.ChangeExtension(path, extension.ToUpperInvariant())], DiskPath.IsFile);
}
