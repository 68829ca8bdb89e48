namespace HrvStream.MfEngine;

/// <summary>The latest values of a growing series, in a stretch of an array that several rings share.</summary>
internal abstract class Ring(int capacity)
{
    private int head;
    private int count;

    /// <summary>One past the index of the latest value.</summary>
    public long End { get; private set; }

    public void Clear(long end) => (head, count, End) = (0, 0, end);

    /// <summary>Adds the values that it does not have yet. They follow on from those it has.</summary>
    public void Append(in Series values)
    {
        if (count == 0)
        {
            End = values.First;
        }

        Append(values.Slice(End, values.End).Span);
    }

    public void Append(ReadOnlySpan<double> values)
    {
        End += values.Length;
        if (values.Length > capacity)
        {
            values = values[^capacity..];
        }

        count = Math.Min(capacity, count + values.Length);
        var room = capacity - head;
        if (values.Length > room)
        {
            Store(values[..room], head);
            values = values[room..];
            head = 0;
        }

        Store(values, head);
        head += values.Length;
    }

    /// <summary>Appends values, and returns a copy of all that it held before, followed by all that was new.</summary>
    public Series Extend(Scratch scratch, in Series values)
    {
        if (count == 0)
        {
            End = values.First;
        }

        var fresh = values.Slice(End, values.End).Span;
        var copy = Copy(scratch, End - count, fresh);
        Append(fresh);
        return copy;
    }

    /// <summary>What it has of [from, to). Not to be written to.</summary>
    public Series Read(Scratch scratch, long from, long to)
    {
        from = Math.Max(from, End - count);
        if (from >= End)
        {
            return scratch.Take(from, 0);
        }

        var length = (int)(End - from);
        var inPlace = length <= head ? View(head - length, from, length) : null;
        return (inPlace ?? Copy(scratch, from, [])).Slice(from, to);
    }

    /// <summary>A copy of what it has from an index on, followed by more values.</summary>
    public Series Copy(Scratch scratch, long from, ReadOnlySpan<double> more)
    {
        var length = (int)Math.Min(count, End - from);
        var copy = scratch.Take(End - length, length + more.Length);
        var target = copy.Span;
        var wrapped = Math.Max(0, length - head);
        Load(capacity - wrapped, target[..wrapped]);
        Load(head - (length - wrapped), target[wrapped..length]);
        more.CopyTo(target[length..]);
        return copy;
    }

    protected abstract void Store(ReadOnlySpan<double> values, int place);

    /// <summary>Fills a span of scratch space. Like any kernel, it may write a little beyond it.</summary>
    protected abstract void Load(int place, Span<double> target);

    /// <summary>Stored values as they lie, or null if they must be loaded.</summary>
    protected virtual Series? View(int place, long first, int length) => null;
}
