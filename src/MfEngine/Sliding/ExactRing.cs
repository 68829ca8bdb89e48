namespace HrvStream.MfEngine;

/// <summary>A ring that keeps every bit, and can be read without a copy.</summary>
internal sealed class ExactRing(double[] array, int offset, int capacity) : Ring(capacity)
{
    protected override void Store(ReadOnlySpan<double> values, int place) => values.CopyTo(array.AsSpan(offset + place, values.Length));

    protected override void Load(int place, Span<double> target) => array.AsSpan(offset + place, target.Length).CopyTo(target);

    protected override Series? View(int place, long first, int length) => new Series(array, offset + place, first, length);
}
