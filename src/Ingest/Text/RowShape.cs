namespace HrvStream.Ingest;

/// <summary>Which cells of a usual row are numbers and which are stamps. It tells the rows of a table from what stands above them.</summary>
internal sealed class RowShape
{
    /// <summary>Columns beyond these are not looked at, except in a matrix or a list.</summary>
    public const int MaxColumns = 256;

    private readonly byte separator;
    private readonly Content[] usual = new Content[MaxColumns];

    public RowShape(List<byte[]> sample, byte separator)
    {
        this.separator = separator;
        var (numbers, stamps, rows) = (new int[MaxColumns], new int[MaxColumns], 0);
        foreach (var line in sample)
        {
            var cells = new CellReader(line, separator);
            var any = false;
            for (var i = 0; i < MaxColumns && cells.MoveNext(); i++)
            {
                var content = Of(cells.Current);
                numbers[i] += content == Content.Number ? 1 : 0;
                stamps[i] += content == Content.Stamp ? 1 : 0;
                any |= content != Content.Other;
            }

            rows += any ? 1 : 0;
        }

        for (var i = 0; i < MaxColumns; i++)
        {
            usual[i] = 2 * stamps[i] > rows ? Content.Stamp : 2 * numbers[i] > rows ? Content.Number : Content.Other;
            Width = usual[i] == Content.Other ? Width : i + 1;
        }
    }

    private enum Content : byte
    {
        Other,
        Number,
        Stamp,
    }

    /// <summary>The number of cells up to the last that usually holds a value.</summary>
    public int Width { get; }

    /// <summary>Counts the cells that hold their usual kind of value, and those that hold something else in its place.</summary>
    public (int Fitting, int Unfitting) Compare(ReadOnlySpan<byte> line)
    {
        int fitting = 0, unfitting = 0;
        var cells = new CellReader(line, separator);
        for (var i = 0; i < Width && cells.MoveNext(); i++)
        {
            if (usual[i] != Content.Other && !cells.Current.IsEmpty)
            {
                var fits = Of(cells.Current) == usual[i] || MissingCell.IsInfinity(cells.Current) || (char.IsAsciiLetter((char)cells.Current[0]) && MissingCell.Is(cells.Current));
                fitting += fits ? 1 : 0;
                unfitting += fits || MissingCell.Is(cells.Current) ? 0 : 1;
            }
        }

        return (fitting, unfitting);
    }

    private static Content Of(ReadOnlySpan<byte> cell) =>
        NumberCell.TryParse(cell, out _) ? Content.Number
        : StampCell.TryParse(cell, out _) ? Content.Stamp
        : ListCell.Parse(cell, stackalloc double[ListCell.MaxValues]) > 0 ? Content.Number
        : Content.Other;
}
