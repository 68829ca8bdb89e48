namespace HrvStream.Tests;

internal static class Allocation
{
    /// <summary>
    /// The bytes that some work allocates. A collection that another test sets off adds to this thread's count,
    /// and so does a first call, so it is the least of three tries.
    /// </summary>
    /// <param name="prepare">Builds what is needed, and gives the work.</param>
    public static long Least(Func<Action> prepare)
    {
        var least = long.MaxValue;
        for (var tries = 0; tries < 3 && least > 0; tries++)
        {
            var work = prepare();
            var before = GC.GetAllocatedBytesForCurrentThread();
            work();
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        return least;
    }

    public static void AssertNone(Func<Action> prepare) => Assert.Equal(0, Least(prepare));
}
