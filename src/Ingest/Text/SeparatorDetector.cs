namespace HrvStream.Ingest;

/// <summary>Finds the separator under which the most cells are numbers or stamps.</summary>
internal static class SeparatorDetector
{
    public static byte Detect(ReadOnlySpan<byte> text, List<byte[]> sample)
    {
        var best = CellReader.None;
        var bestScore = 0.25 * sample.Count;
        foreach (var candidate in "\t;|,"u8)
        {
            // The earlier candidates are never part of a number, so a later one must do clearly better.
            var score = Score(sample, candidate);
            if (score > bestScore && (candidate != ',' || CommaRole.Separates(text, sample)))
            {
                (best, bestScore) = (candidate, 1.1 * score);
            }
        }

        if (best != CellReader.None && (best != '\t' || !IsAlignedWithTabs(sample)))
        {
            return best;
        }

        var whole = sample.FindAll(line => IsOneValue(CellReader.At(line, CellReader.None, 0))).Count;
        return whole >= Score(sample, CellReader.Blanks) ? OfRareSecondColumn(text, sample) : CellReader.Blanks;
    }

    public static bool IsValue(ReadOnlySpan<byte> cell) => NumberCell.TryParse(cell, out _) || StampCell.TryParse(cell, out _);

    // Under "rr,event" most rows may end after their interval.
    private static byte OfRareSecondColumn(ReadOnlySpan<byte> text, List<byte[]> sample)
    {
        var lines = new LineReader(text);
        var at = lines.MoveNext() ? lines.Current.IndexOfAny("\t;,"u8) : -1;
        if (at <= 0)
        {
            return CellReader.None;
        }

        var separator = lines.Current[at];
        var header = new HeaderLine(lines.Current, lines.Number, separator, lines.IsComment, isPartlyRow: false);
        return header.Cells is [{ Role: ColumnRole.Interval, WordCount: <= 2 }, { WordCount: 1 or 2 }, ..] && (separator != ',' || !sample.Exists(line => line.Contains(separator) && IsValue(line)))
            ? separator
            : CellReader.None;
    }

    // "1 012" is a number, but "17 812" is an index and an interval.
    private static bool IsOneValue(ReadOnlySpan<byte> line) =>
        NumberCell.TryParse(line, out var number) ? number.Value < 3000 || !line.Contains((byte)' ') || number.Unit != CellUnit.None : StampCell.TryParse(line, out _);

    private static double Score(List<byte[]> sample, byte separator)
    {
        Span<double> list = stackalloc double[ListCell.MaxValues];
        double score = 0;
        foreach (var line in sample)
        {
            int count = 0, withDigits = 0;
            double read = 0;
            var cells = new CellReader(separator == '\t' ? CellReader.Trim(line) : line, separator);
            for (; cells.MoveNext(); count++)
            {
                if (cells.Current.Length < line.Length && LineSample.HasDigit(cells.Current))
                {
                    withDigits++;
                    read += IsValue(cells.Current) ? 1 : ListCell.Parse(cells.Current, list) > 0 ? 0.8 : 0;
                }
            }

            // Cells such as S01 are no sign of a wrong separator if others in the line read.
            var isSplit = count > 1 || (separator == '\t' && line[0] == '\t' && IsValue(CellReader.Trim(line)));
            score += isSplit && read > 0 && !(separator == CellReader.Blanks && IsOneValue(CellReader.Trim(line))) ? Math.Max(read / withDigits, 0.4) : 0;
        }

        return score;
    }

    // Tabs that pad to a column vary in number, while the values in a line do not.
    private static bool IsAlignedWithTabs(List<byte[]> sample) =>
        sample.Exists(line => CellReader.Trim(line).IndexOf("\t\t"u8) >= 0)
        && sample.Exists(line => Count(line, (byte)'\t') != Count(sample[0], (byte)'\t'))
        && sample.TrueForAll(line => Count(line, CellReader.Blanks) == Count(sample[0], CellReader.Blanks));

    private static int Count(ReadOnlySpan<byte> line, byte separator)
    {
        var cells = new CellReader(line, separator);
        var count = 0;
        while (cells.MoveNext())
        {
            count++;
        }

        return count;
    }
}
