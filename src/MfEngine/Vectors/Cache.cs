using System.Runtime.Intrinsics.X86;

namespace HrvStream.MfEngine;

/// <summary>Hints to the processor's cache. They change no result, and do nothing where .NET has no instruction for them.</summary>
internal static class Cache
{
    private const int ValuesPerLine = 8;

    // A longer array would push its own start out of the cache, and the processor sees that coming by itself.
    private const int MostValues = 32_768;

    /// <summary>Asks for all of an array at once. Read as it is needed, each short stretch of it would wait for memory in turn.</summary>
    public static unsafe void Prefetch(double[] values)
    {
        if (!Sse.IsSupported || values.Length > MostValues)
        {
            return;
        }

        fixed (double* start = values)
        {
            for (var i = 0; i < values.Length; i += ValuesPerLine)
            {
                Sse.Prefetch1(start + i);
            }
        }
    }
}
