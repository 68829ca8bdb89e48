namespace HrvStream.MfEngine;

/// <summary>The coefficients or leaders of one scale.</summary>
/// <param name="FirstIndex">The index k of the first value; cube k of scale j starts at sample 2^j k. For a field it is 0.</param>
/// <param name="Width">1 for a signal. For a field, the number of values in each row.</param>
/// <param name="Values">The values, row after row. NaN is left out.</param>
public sealed record ScaleValues(long FirstIndex, int Width, IReadOnlyList<double> Values);
