using HrvStream.Ingest;
using HrvStream.Pipeline;
using HrvStream.Preprocess;
using HrvStream.Service.Health;
using HrvStream.Service.Settings;
using HrvStream.Storage.Local;
using HrvStream.Storage.Space;
using HrvStream.Storage.Sqlite;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace HrvStream.Storage.Tests;

/// <summary>A real store in a temporary folder, driven as the hub drives it, on a clock that the test moves.</summary>
internal sealed class TestStore : IDisposable, ILogger<Housekeeping>
{
    private readonly Dictionary<string, SavedStream> _open = [];
    private StoreFile _file;
    private ServiceMetrics _metrics;

    public string Folder { get; } = Directory.CreateTempSubdirectory("hrvstream store#").FullName;

    public string Path => System.IO.Path.Combine(Folder, "hrvstream.db");

    public FakeTimeProvider Clock { get; } = new(DateTimeOffset.FromUnixTimeMilliseconds(SyntheticBeats.Origin));

    public ServiceSettings Settings { get; } = new();

    public ServiceHealth Health { get; } = new(NullLogger<ServiceHealth>.Instance);

    public List<string> Logged { get; } = [];

    public StoreWriter Writer { get; private set; }

    public BeatReader Reader { get; private set; }

    public BeatStore Store { get; private set; }

    /// <summary>Opens the store, leaving it first as a crash would if it is open.</summary>
    public TestStore Open()
    {
        Close();
        _file = new StoreFile(Folder);
        _metrics = new ServiceMetrics(Clock);
        Reader = new BeatReader(_file);
        Writer = new StoreWriter(_file, Health);
        Store = new BeatStore(Writer, Reader, new Housekeeping(_file, Writer, Settings, _metrics, Clock, this), Settings, Clock);
        return this;
    }

    public SavedStream Stream(string stream) => _open.GetValueOrDefault(stream) ?? (_open[stream] = Store.Open(stream));

    /// <summary>Takes a message that arrives now.</summary>
    public Outcome Take(string stream, BeatMessage message)
    {
        var outcome = Stream(stream).Timeline.Take(message, BeatTime.FromDate(Clock.GetUtcNow()));
        Store.Append(Stream(stream), message, Clock.GetUtcNow(), outcome.Gained > 0);
        return outcome;
    }

    /// <summary>Takes a message that arrives as its last beat happens, and gives its beats.</summary>
    public Beat[] Append(string stream, params double[] intervals)
    {
        Clock.Advance(TimeSpan.FromTicks(intervals.Sum(BeatTime.FromMilliseconds)));
        Take(stream, new BeatMessage(intervals, BeatTime.FromDate(Clock.GetUtcNow())));
        var timeline = Stream(stream).Timeline;
        return [.. timeline.Archive.ReadUpTo(timeline.End.Value, intervals.Length)];
    }

    public Beat[] Fill(double[] intervals, int perCommit, string stream = "s") => [.. intervals.Chunk(perCommit).SelectMany(message =>
    {
        var beats = Append(stream, message);
        Store.Commit();
        return beats;
    })];

    /// <summary>Lets time go by as it does for a running service, which commits at least every few minutes.</summary>
    public void Run(TimeSpan time)
    {
        for (var step = TimeSpan.FromMinutes(4); time > TimeSpan.Zero; time -= step)
        {
            Clock.Advance(step);
            Store.Commit();
        }
    }

    public void Delete(string stream)
    {
        Store.Delete(stream);
        _open.Remove(stream);
    }

    public void Unload(string stream)
    {
        if (_open.Remove(stream))
        {
            Store.Close(stream);
        }
    }

    public Beat[] Read(string stream) => [.. Reader.Read(stream, 0, long.MaxValue, 0).SelectMany(beats => beats)];

    /// <summary>Changes the file behind the store's back.</summary>
    public void Change(string sql)
    {
        using var database = new Database(Path, Microsoft.Data.Sqlite.SqliteOpenMode.ReadWrite);
        database.Execute(sql);
    }

    public void Close()
    {
        _open.Clear();
        Store?.Dispose();
        Reader?.Dispose();
        _file?.Dispose();
        _metrics?.Dispose();
        (Store, Reader, _file) = (null, null, null);
    }

    public void Dispose()
    {
        Close();
        Directory.Delete(Folder, recursive: true);
    }

    void ILogger.Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) => Logged.Add(formatter(state, exception));

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    IDisposable ILogger.BeginScope<TState>(TState state) => null;
}
