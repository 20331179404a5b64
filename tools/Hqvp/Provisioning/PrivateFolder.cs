using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace Hqvp.Cli.Provisioning;

/// <summary>A board's folder. It holds passwords, so only its owner may read it and git ignores it.</summary>
internal sealed class PrivateFolder
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const string Mark = "# Written by hqvp provision: these files hold passwords.\n*\n";

    private readonly string _path;

    /// <summary>Refuses a folder that holds anything but an earlier run's files; touches nothing yet.</summary>
    public PrivateFolder(string path)
    {
        _path = Path.GetFullPath(path);
        bool isOurs = File.Exists(PathOf(".gitignore")) && File.ReadAllText(PathOf(".gitignore")) == Mark;
        if (File.Exists(_path)
            || (Directory.Exists(_path) && !isOurs && Directory.EnumerateFileSystemEntries(_path).Any()))
        {
            throw new BadInputException($"{path} exists and was not written by hqvp provision: choose another --out");
        }
    }

    public string PathOf(string name) => Path.Join(_path, name);

    public void Create()
    {
        DirectoryInfo folder = Directory.CreateDirectory(_path);
        if (OperatingSystem.IsWindows())
        {
            folder.SetAccessControl(OwnerOnlyRules());
        }
        else
        {
            folder.UnixFileMode = OwnerOnly | UnixFileMode.UserExecute;
        }

        File.WriteAllText(PathOf(".gitignore"), Mark);
    }

    /// <summary>Returns the file's full path.</summary>
    public string Write(string name, byte[] content)
    {
        // A new file, so that an old one's wider permissions do not carry over.
        string draft = PathOf($"{name}.draft");
        File.Delete(draft);
        FileStreamOptions options = new() { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = OwnerOnly;
        }

        using (FileStream file = new(draft, options))
        {
            file.Write(content);
        }

        File.Move(draft, PathOf(name), overwrite: true);
        return PathOf(name);
    }

    [SupportedOSPlatform("windows")]
    private static DirectorySecurity OwnerOnlyRules()
    {
        using WindowsIdentity identity = WindowsIdentity.GetCurrent();
        DirectorySecurity rules = new();
        rules.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        rules.AddAccessRule(new FileSystemAccessRule(
            identity.User!,
            FileSystemRights.FullControl,
            InheritanceFlags.ContainerInherit | InheritanceFlags.ObjectInherit,
            PropagationFlags.None,
            AccessControlType.Allow));
        return rules;
    }
}
