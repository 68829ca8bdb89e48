namespace HrvStream.Ingest.Tests;

public sealed class SignalReaderTests : IDisposable
{
    private const double Nan = double.NaN;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("nan\n-1.5\n0\nNaN\n2e-3\nnan\n", Nan, -1.5, 0.0, Nan, 0.002, Nan)]
    [InlineData("\uFEFFx\r\n-1,5\r\n\r\n0,25\r\nNA\r\n3", -1.5, 0.25, Nan, 3.0)]
    [InlineData("# made by hand\n1\n2\n3\n4", 1.0, 2.0, 3.0, 4.0)]
    [InlineData(",x\n0,0.5\n1,\n2,-0.25\n3,0.1", 0.5, Nan, -0.25, 0.1)]
    [InlineData("time;ecg\n0,00;3\n0,25;-4\n0,50;5\n;", 3.0, -4.0, 5.0)]
    [InlineData("0.1, -0.2, nan, 0.4", 0.1, -0.2, Nan, 0.4)]
    [InlineData("-0.12345678901234567\n1.2345678901234567e+100", -0.12345678901234567, 1.2345678901234567e+100)]
    [InlineData("1.234\n-2.345\n100\n0.125", 1.234, -2.345, 100.0, 0.125)]
    public void A_signal_reads_with_its_missing_samples(string text, params double[] expected)
    {
        var signal = SignalReader.ReadSignal(folder.Write("s.txt", text));
        Assert.Equal(expected, signal.Samples.ToArray());
        Assert.Empty(signal.Warnings);
    }

    [Fact]
    public void Stray_lines_and_infinities_are_said()
    {
        var signal = SignalReader.ReadSignal(folder.Write("s.txt", "1\n-2\noops\n3\n-inf\n5"));
        Assert.Equal([1, -2, 3, Nan, 5], signal.Samples.ToArray());
        Assert.Equal(["Line 3 ", "Line 5 "], signal.Warnings.Select(warning => warning[..7]));
    }

    [Theory]
    [InlineData("time,x\n0,1.5-\n0.25,0.5\n0.5,2.5-\n0.75,0.1-", "No column")]
    [InlineData("time\n0\n0.25\n0.5", "No column")]
    [InlineData("1\n(2)\n3\n(4)\n5\n(6)\n7", "3 samples could not be read")]
    public void What_remains_of_an_unreadable_signal_is_not_taken_for_it(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => SignalReader.ReadSignal(folder.Write("s.txt", text))).Message);

    [Fact]
    public void A_first_row_that_counts_is_kept_among_whole_numbers() =>
        Assert.Equal(new double[,] { { 0, 1, 2 }, { 3, 4, 5 } }, SignalReader.ReadField(folder.Write("f.txt", "0 1 2\n3 4 5")));

    [Fact]
    public void Several_signals_need_a_column()
    {
        var path = folder.Write("s.csv", "a,b\n0.5,-1\n0.1,4\n0.7,2");
        Assert.Contains("--column", Assert.Throws<InputException>(() => SignalReader.ReadSignal(path)).Message);
        Assert.Equal([-1.0, 4, 2], SignalReader.ReadSignal(path, new() { Column = "B" }).Samples.ToArray());
    }

    [Theory]
    [InlineData("0.5 -1 2\n3 nan 5e0\n")]
    [InlineData("# field\n0.5,-1,2\r\n3,,5")]
    [InlineData("0,5;-1;2;\n3;NA;5;\n;;;")]
    [InlineData(",0,1,2\n0,0.5,-1,2\n1,3,,5")]
    [InlineData("\"V1\" \"V2\" \"V3\"\n\"1\" 0.5 -1 2\n\"2\" 3 NA 5")]
    public void A_matrix_reads_in_any_usual_layout(string text) =>
        Assert.Equal(new[,] { { 0.5, -1, 2 }, { 3, Nan, 5 } }, SignalReader.ReadField(folder.Write("f.txt", text)));

    [Fact]
    public void A_wide_matrix_keeps_every_digit()
    {
        var random = new Random(1);
        double[][] rows = [.. Enumerable.Range(0, 8).Select(_ => Enumerable.Range(0, 700).Select(_ => random.NextDouble() - 0.5).ToArray())];
        foreach (var separator in " ,\t")
        {
            var field = SignalReader.ReadField(folder.Write("f.txt", string.Join('\n', rows.Select(row => string.Join(separator, row)))));
            Assert.Equal(rows.SelectMany(row => row), field.Cast<double>());
        }
    }

    [Theory]
    [InlineData("1 2 3\n4 5\n6 7 8", "Line 2 has 2 values")]
    [InlineData("1 2 3\n4 x 6\n6 7 8", "Line 2, column 2")]
    [InlineData("1 x 3\n4 5 6\n6 7 8", "Line 1")]
    [InlineData("1\n2\n3", "--signal")]
    [InlineData("", "empty")]
    public void A_faulty_matrix_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => SignalReader.ReadField(folder.Write("f.txt", text))).Message);
}
