namespace HrvStream.Study;

/// <summary>Prints tables that read well in a terminal and can be pasted into the docs.</summary>
internal static class Markdown
{
    public static void Table(string title, string[] header, IEnumerable<string[]> body)
    {
        string[][] rows = [header, [.. header.Select(_ => "---")], .. body];
        if (rows.Length == 2)
        {
            return;
        }

        int[] widths = [.. header.Select((_, column) => rows.Max(row => row[column].Length))];
        Console.WriteLine($"{title}\n");
        foreach (string[] row in rows)
        {
            Console.WriteLine($"| {string.Join(" | ", row.Zip(widths, (cell, width) => cell.PadRight(width)))} |");
        }

        Console.WriteLine();
    }

    /// <summary>A parameter, such as p.</summary>
    public static string Plain(double value) => double.IsInfinity(value) ? "∞" : $"{value}";

    /// <summary>A measured value. Adding zero drops the sign of one that rounds to zero.</summary>
    public static string Fixed(double value, int decimals = 2) => (Math.Round(value, decimals) + 0.0).ToString($"F{decimals}", null);
}
