using System.Runtime.InteropServices;
using System.Text;

namespace AtRisk.Ingest;

/// <summary>What must be asked of unixODBC, or set for it, beside the connection.</summary>
internal static class OdbcManager
{
    private const int CharacterTypeMask = 1;

    /// <summary>A value of <c>odbc.ini</c> or <c>odbcinst.ini</c>; empty if there is none.</summary>
    public static string Setting(string file, string section, string key)
    {
        var value = new byte[4096];
        try
        {
            var length = SQLGetPrivateProfileString(Ended(section), Ended(key), Ended(""), value, value.Length, Ended(file));
            return Encoding.UTF8.GetString(value, 0, Math.Clamp(length, 0, value.Length));
        }
        catch (DllNotFoundException)
        {
            return "";
        }
    }

    /// <summary>
    /// Does some work with this thread's locale set to UTF-8. For a driver that takes bytes, the manager recodes all text by that locale,
    /// and .NET leaves it at ASCII, where a letter is cut to its last byte.
    /// </summary>
    public static void InUtf8(Action work)
    {
        var locale = OperatingSystem.IsLinux() ? newlocale(CharacterTypeMask, Ended("C.UTF-8"), 0) : 0;
        var earlier = locale == 0 ? 0 : uselocale(locale);
        try
        {
            work();
        }
        finally
        {
            if (locale != 0)
            {
                _ = uselocale(earlier);
                freelocale(locale);
            }
        }
    }

    private static byte[] Ended(string text) => Encoding.UTF8.GetBytes(text + '\0');

    [DllImport("libodbcinst.so.2")]
    private static extern int SQLGetPrivateProfileString(byte[] section, byte[] key, byte[] fallback, byte[] value, int room, byte[] file);

    [DllImport("libc")]
    private static extern nint newlocale(int mask, byte[] name, nint start);

    [DllImport("libc")]
    private static extern nint uselocale(nint locale);

    [DllImport("libc")]
    private static extern void freelocale(nint locale);
}
