using System.Globalization;
using System.Text;
using System.Text.Json;

namespace HrvStream.Pipeline.Tests;

public sealed class JsonNumberTests
{
    [Fact]
    public void At_full_precision_a_number_is_written_as_the_framework_writes_it()
    {
        foreach (var number in Numbers())
        {
            Assert.Equal(JsonSerializer.Serialize(number), Format(number, rounded: false));
        }
    }

    [Fact]
    public void Rounded_it_has_up_to_eight_decimals()
    {
        foreach (var number in Numbers().Where(number => Math.Abs(number) < 1e7))
        {
            var plain = (long)Math.Round(number * 1e8) / 1e8m;
            Assert.Equal(plain.ToString("0.########", CultureInfo.InvariantCulture), Format(number, rounded: true));
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    public void What_is_missing_or_not_finite_is_null(double? number) => Assert.Equal("null", Format(number, rounded: false));

    private static string Format(double? number, bool rounded)
    {
        var text = new byte[JsonNumber.LongestBytes];
        return Encoding.ASCII.GetString(text, 0, JsonNumber.Format(number, rounded, text));
    }

    // Numbers of every size and length, with the neighbours of round ones in both bases.
    private static IEnumerable<double> Numbers()
    {
        var random = new Random(1);
        List<double> round = [0, double.MaxValue / 2, 9_999_999.999_999_996];
        round.AddRange(Enumerable.Range(-40, 80).SelectMany(power => new[] { Math.Pow(10, power), Math.Pow(2, power) }));
        for (var i = 0; i < 40_000; i++)
        {
            var number = Math.Pow(10, (14 * random.NextDouble()) - 6);
            round.Add(double.Parse(number.ToString($"E{random.Next(17)}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));
            round.Add(Math.ScaleB(random.NextInt64(1L << random.Next(1, 54)), -random.Next(60)));
        }

        return round.SelectMany(number => new[] { number, -number, Math.BitIncrement(number), Math.BitDecrement(number) });
    }
}
