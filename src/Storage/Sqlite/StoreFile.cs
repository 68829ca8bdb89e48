using HrvStream.Service.Errors;
using Microsoft.Data.Sqlite;

namespace HrvStream.Storage.Sqlite;

/// <summary>The store's folder, held by one process, with a database that is checked before anything writes to it.</summary>
internal sealed class StoreFile : IDisposable
{
    public const string FileName = "hrvstream.db";
    public const string LockFileName = "hrvstream.lock";

    /// <summary>A backup that waits for the next start, to take the store's place.</summary>
    public const string StagedFileName = FileName + ".restore";

    private static readonly string[] Suffixes = ["", "-wal", "-shm"];

    private readonly FileStream _lock;

    public StoreFile(string folder, IReadOnlyList<string>? migrations = null)
    {
        Path = System.IO.Path.Combine(folder, FileName);
        Reserve = new DiskReserve(folder);
        migrations ??= StoreFormat.Migrations;
        _lock = TryLock(folder) ?? throw new FailureException($"The store in {folder} is in use by another process; stop that one, or set another Storage:Path.");
        try
        {
            Reserve.ReleaseIfNeeded();
            ReplacedPath = AdoptStaged(folder);
            if (File.Exists(Path))
            {
                StoreCheck.Run(Path, migrations.Count);
            }
            else
            {
                Create(migrations);
            }

            Writer = new Database(Path, SqliteOpenMode.ReadWrite);
            Writer.Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = FAST; PRAGMA cache_size = -8000;");
            Writer.Execute("PRAGMA wal_autocheckpoint = 250; PRAGMA journal_size_limit = 1048576;");
            StoreFormat.Migrate(Writer, migrations);
        }
        catch (Exception error)
        {
            Writer?.Dispose();
            _lock.Dispose();
            throw error switch
            {
                _ when StoreCheck.IsDamage(error) =>
                    new FailureException($"The store {Path} is damaged ({error.Message.TrimEnd('.')}); it was left as it is, so restore a backup or move it away."),
                SqliteException => new FailureException($"The store {Path} cannot be opened: {error.Message}"),
                _ => error,
            };
        }
    }

    public string Path { get; }

    /// <summary>Where the store that was here is now, if a backup has just taken its place.</summary>
    public string? ReplacedPath { get; }

    public DiskReserve Reserve { get; }

    /// <summary>The one connection that writes.</summary>
    public Database Writer { get; }

    /// <summary>Makes the folder if need be, and takes its lock; or gives null if another process has it.</summary>
    public static FileStream? TryLock(string folder)
    {
        var path = System.IO.Path.Combine(folder, LockFileName);
        try
        {
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(folder)
                : Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new FailureException($"The folder {folder} (Storage:Path) cannot be used: {error.Message}");
        }
    }

    /// <summary>Puts a staged backup in the store's place, and gives where the store went, if there was one. The caller holds the lock.</summary>
    public static string? AdoptStaged(string folder)
    {
        var staged = System.IO.Path.Combine(folder, StagedFileName);
        if (!File.Exists(staged))
        {
            return null;
        }

        // The log goes with its store: beside another it would damage that. The backup moves last, so a crash only repeats this.
        var path = System.IO.Path.Combine(folder, FileName);
        var replaced = $"{path}.replaced-{File.GetLastWriteTimeUtc(staged):yyyyMMdd'T'HHmmssfff}";
        foreach (var suffix in Suffixes.Where(suffix => File.Exists(path + suffix)))
        {
            File.Move(path + suffix, replaced + suffix);
        }

        File.Move(staged, path);
        return File.Exists(replaced) ? replaced : null;
    }

    public Database OpenReader() => new(Path, SqliteOpenMode.ReadOnly);

    public void Dispose()
    {
        Writer.Dispose();
        _lock.Dispose();
    }

    // Built aside and moved in, so that a store that exists is never half made, and an empty file can only be damage.
    private void Create(IReadOnlyList<string> migrations)
    {
        var draft = Path + ".new";
        Array.ForEach([draft, draft + "-journal"], File.Delete);
        if (new FileInfo(Path + "-wal") is { Exists: true, Length: > 0 })
        {
            throw new InvalidDataException("the file is missing, but its write-ahead log is there");
        }

        using (var database = new Database(draft, SqliteOpenMode.ReadWriteCreate))
        {
            database.Execute("PRAGMA auto_vacuum = INCREMENTAL");
            StoreFormat.Migrate(database, migrations);
        }

        File.Move(draft, Path);
    }
}
