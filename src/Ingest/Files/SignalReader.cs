using System.Globalization;
using System.Text;

namespace HrvStream.Ingest;

/// <summary>Reads evenly spaced samples from text.</summary>
public static class SignalReader
{
    /// <summary>Reads one column of samples, in which <c>nan</c> is missing.</summary>
    /// <exception cref="InputException">The file cannot be read as a signal.</exception>
    public static Signal ReadSignal(string path, ReadOptions? options = null) =>
        new() { Name = Path.GetFileName(path), Samples = Rows(path).Select(row => row[0]).ToArray() };

    /// <summary>Reads a matrix with one row a line, in which <c>nan</c> is missing.</summary>
    /// <exception cref="InputException">The file cannot be read as a matrix.</exception>
    public static double[,] ReadField(string path)
    {
        var rows = Rows(path);
        var field = new double[rows.Length, rows[0].Length];
        for (var i = 0; i < rows.Length; i++)
        {
            Buffer.BlockCopy(rows[i], 0, field, 8 * i * rows[0].Length, 8 * rows[0].Length);
        }

        return field;
    }

    private static double[][] Rows(string path) =>
        [.. Encoding.UTF8.GetString(InputFile.Load(path).Span).Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Where(line => line[0] != '#')
            .Select(line => line.Split([' ', ',', '\t'], StringSplitOptions.RemoveEmptyEntries).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
}
