using HrvStream.Preprocess;

namespace HrvStream.Ingest;

/// <summary>The annotation codes of WFDB, by their symbols.</summary>
internal static class AnnotationCodes
{
    public const int Note = 22;

    // The symbol of each code from 0; a space has none.
    private const string Symbols = " NLRaVFJASEj/Q~ | sT*D\"=pB^t+u?![]en@xf()r";

    public static int FromSymbol(byte symbol) => Math.Max(Symbols.IndexOf((char)symbol, StringComparison.Ordinal), 0);

    public static bool IsBeat(int code) => "NLRBAaJSVrFejnE/fQ?".Contains(SymbolOf(code), StringComparison.Ordinal);

    /// <summary>Ventricular flutter or fibrillation, during which no beats are marked.</summary>
    public static bool IsFlutter(int code) => SymbolOf(code) is '!' or '[' or ']';

    /// <summary>The label of the interval between two beats. Paced beats are normal among themselves.</summary>
    public static BeatLabel Label(int from, int to) => (SymbolOf(from), SymbolOf(to)) switch
    {
        ('Q' or '?', _) or (_, 'Q' or '?') => BeatLabel.Artifact,
        ('N' or 'L' or 'R' or 'B', 'N' or 'L' or 'R' or 'B') or ('/', '/') => BeatLabel.Normal,
        _ => BeatLabel.Ectopic,
    };

    private static char SymbolOf(int code) => code < Symbols.Length ? Symbols[code] : ' ';
}
