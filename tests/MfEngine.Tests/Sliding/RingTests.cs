namespace HrvStream.MfEngine.Tests;

public sealed class RingTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(100)]
    public void A_packed_ring_gives_what_an_exact_one_does_to_eleven_digits_and_spares_its_neighbours(int capacity)
    {
        var random = new Random(capacity);
        var array = new double[1 + PackedRing.Size(capacity) + Series.Padding];
        var packed = new PackedRing(array, offset: 1, capacity);
        var exact = new ExactRing(new double[capacity + Series.Padding], offset: 0, capacity);
        double[] special = [0, double.NaN, BitConverter.Int64BitsToDouble(-1), Math.BitDecrement(2), double.PositiveInfinity];
        double AnyValue() => random.Next(5) == 0 ? random.GetItems(special, 1)[0] : Math.ScaleB(random.NextDouble() - 0.5, random.Next(-900, 900));
        for (var round = 0; round < 300; round++)
        {
            double[] values = [.. Enumerable.Range(0, random.Next(2 * capacity)).Select(_ => AnyValue())];
            packed.Append(values);
            exact.Append(values);

            using var scope = Scratch.Current.Open();
            var from = exact.End - random.Next(capacity + 2);
            var expected = exact.Read(Scratch.Current, from, exact.End).Span.ToArray();
            var actual = packed.Read(Scratch.Current, from, exact.End).Span.ToArray();
            Assert.Equal(expected, actual, (left, right) => left.Equals(right) || Math.Abs(right / left - 1) <= 7.3e-12);
        }

        Assert.Equal(0, array[0]);
        Assert.All(array[^Series.Padding..], value => Assert.Equal(0, value));
    }
}
