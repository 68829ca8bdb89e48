using HrvStream.Service.Errors;
using HrvStream.Storage.Sqlite;
using Microsoft.Data.Sqlite;

namespace HrvStream.Storage.Backups;

/// <summary>What came of a restore.</summary>
/// <param name="AwaitsRestart">Whether a service has the store, and takes the backup in its place when it next starts.</param>
/// <param name="ReplacedPath">Where the store that was there is kept.</param>
internal sealed record Restoration(bool AwaitsRestart, string? ReplacedPath);

/// <summary>Copies a store out and back in, whether or not a service is running on it. A copy is made aside and moved in, so none is ever half made.</summary>
internal static class StoreBackup
{
    /// <summary>Writes all that is acknowledged so far to a file for its owner alone, in place of an earlier backup.</summary>
    public static void Write(string folder, string target)
    {
        var store = Path.Combine(folder, StoreFile.FileName);
        if (!File.Exists(store))
        {
            throw new FailureException($"There is no store in {folder}, or this user may not read it. Name the service's settings with --config, or its folder with --store.");
        }

        if (Path.GetFileName(target).StartsWith(StoreFile.FileName, StringComparison.OrdinalIgnoreCase) && File.Exists(Path.Combine(Path.GetDirectoryName(target)!, StoreFile.LockFileName)))
        {
            throw new FailureException($"{target} is part of a store. Write the backup elsewhere.");
        }

        if (File.Exists(target) && new FileInfo(target).Length > 0 && !IsStore(target))
        {
            throw new FailureException($"{target} exists and is no earlier backup, so it was left as it is.");
        }

        Copy(() => new Database(store, SqliteOpenMode.ReadOnly), target, FileAccessRules.CreatePrivate);
    }

    /// <summary>Checks a backup, and makes it the store. The store that was there is kept beside it.</summary>
    public static Restoration Restore(string backup, string folder)
    {
        try
        {
            StoreCheck.Run(File.Exists(backup) ? backup : throw new FailureException($"The backup {backup} does not exist."), StoreFormat.Migrations.Count);
        }
        catch (Exception error) when (StoreCheck.IsDamage(error) || error is SqliteException)
        {
            throw new FailureException($"{backup} cannot be restored ({error.Message.TrimEnd('.')}). The store was left as it is.");
        }

        using var held = StoreFile.TryLock(folder);
        Copy(() => StoreCheck.OpenUntouched(backup), Path.Combine(folder, StoreFile.StagedFileName), draft => FileAccessRules.CreateForOwnerOf(folder, draft));
        if (held is null)
        {
            return new Restoration(AwaitsRestart: true, null);
        }

        FileAccessRules.GiveToOwnerOf(folder, held.Name);
        return new Restoration(AwaitsRestart: false, StoreFile.AdoptStaged(folder));
    }

    private static bool IsStore(string path)
    {
        try
        {
            using var database = StoreCheck.OpenUntouched(path);
            return database.Number("PRAGMA application_id") == StoreFormat.ApplicationId;
        }
        catch (SqliteException)
        {
            return false;
        }
    }

    private static void Copy(Func<Database> open, string target, Action<string> create)
    {
        var draft = $"{target}.{Guid.NewGuid():N}.part";
        try
        {
            create(draft);
            using (var source = open())
            {
                source.Execute("VACUUM INTO $1", draft);
            }

            using (var written = new FileStream(draft, FileMode.Open, FileAccess.ReadWrite))
            {
                written.Flush(flushToDisk: true);
            }

            File.Move(draft, target, overwrite: true);
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }

            throw new FailureException($"{target} cannot be written: {error.Message.Replace(draft, target, StringComparison.Ordinal)}");
        }
    }
}
