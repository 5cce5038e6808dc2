namespace AdmissionControl.Core;

/// <summary>The paths that a lease holds beside its main one. Each is empty unless it was asked for. Do not change their items.</summary>
internal sealed class ExtraPaths
{
    private ExtraPaths(GrantedHop[] backup, GrantedHop[] returnPath, GrantedHop[] backupReturn)
    {
        Backup = backup;
        Return = returnPath;
        BackupReturn = backupReturn;
    }

    /// <summary>The only instance that has no path.</summary>
    public static ExtraPaths None { get; } = new([], [], []);

    /// <summary>From source to target. It shares no link or risk group with the main path.</summary>
    public GrantedHop[] Backup { get; }

    /// <summary>From target to source, over the links of the main path.</summary>
    public GrantedHop[] Return { get; }

    /// <summary>From target to source, over the links of the backup.</summary>
    public GrantedHop[] BackupReturn { get; }

    /// <summary>The hops of all three.</summary>
    public IEnumerable<GrantedHop> AllHops => Backup.Concat(Return).Concat(BackupReturn);

    public static ExtraPaths Create(GrantedHop[] backup, GrantedHop[] returnPath, GrantedHop[] backupReturn)
    {
        if (backup.Length == 0 && returnPath.Length == 0)
        {
            return None;
        }

        return new ExtraPaths(backup, returnPath, backupReturn);
    }
}
