using AtRisk.Ingest;
using AtRisk.Pipeline;
using AtRisk.StudyFile;
using Microsoft.Data.Analysis;

namespace AtRisk;

/// <summary>
/// A cohort study, in the vocabulary of the study file. It never changes: each method returns a new study, so that one
/// can be the base of many, on any thread.
/// </summary>
public sealed class Study
{
    private readonly Setting settings;
    private readonly Dictionary<string, MemoryTable> tables;

    /// <summary>An empty study, to be built with <see cref="Set"/>.</summary>
    public Study()
        : this(new(new SettingTable(), new("Study", 0, "")), []) { }

    private Study(Setting settings, Dictionary<string, MemoryTable> tables) => (this.settings, this.tables) = (settings, tables);

    /// <summary>Reads a study file. Paths in it are relative to it.</summary>
    /// <exception cref="BadStudyException">The file is missing, or is not TOML.</exception>
    public static Study Load(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return new(StudyText.Load(path), []);
    }

    /// <summary>Reads the text of a study file.</summary>
    /// <param name="toml">The text.</param>
    /// <param name="folder">What paths in it are relative to; by default the working directory.</param>
    /// <exception cref="BadStudyException">The text is not TOML.</exception>
    public static Study Parse(string toml, string? folder = null)
    {
        ArgumentNullException.ThrowIfNull(toml);
        return new(StudyText.Parse(toml.ReplaceLineEndings("\n"), "Study.Parse", folder ?? ""), []);
    }

    /// <summary>The study with one key, or one whole section, added or replaced. Paths are relative to the working directory.</summary>
    /// <param name="key">A dotted key of the study file, such as <c>exposures.dose.lag</c> or <c>scales.age</c>.</param>
    /// <param name="value">Text, a number, a Boolean, a date, a list, or a section: an anonymous object or a dictionary.</param>
    public Study Set(string key, object value)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        ArgumentNullException.ThrowIfNull(value);
        var changed = Copy(settings);
        StudyText.Set(changed, key, CodeSettings.Of(value, new($"Set({Wording.Quote(key)})", 0, "")));
        return new(changed, tables);
    }

    /// <summary>The study reading a data frame in place of a file. The frame must not change during a run.</summary>
    /// <param name="section">The section that would name the file, such as <c>cohort</c>, <c>exposures.dose</c> or <c>reference</c>.</param>
    /// <param name="frame">The table.</param>
    public Study WithData(string section, DataFrame frame)
    {
        ArgumentNullException.ThrowIfNull(frame);
        return With(section, SuppliedTables.Of(section, frame));
    }

    /// <summary>The study reading records in place of a file. Each public property or field is a column.</summary>
    /// <param name="section">The section that would name the file, such as <c>cohort</c>, <c>exposures.dose</c> or <c>reference</c>.</param>
    /// <param name="records">The rows, which are enumerated once, now.</param>
    /// <typeparam name="T">A record, class, structure or anonymous type.</typeparam>
    public Study WithData<T>(string section, IEnumerable<T> records)
    {
        ArgumentNullException.ThrowIfNull(records);
        return With(section, SuppliedTables.Of(section, records.ToArray()));
    }

    /// <summary>Checks the whole study, makes the stratum table and runs the analyses.</summary>
    /// <param name="options">Where to write and whom to tell; by default nothing is written.</param>
    /// <param name="cancellation">Stops the run, leaving the output folder as it was.</param>
    /// <exception cref="BadStudyException">The study has faults, all of which the message lists.</exception>
    /// <exception cref="BadDataException">An input cannot be used.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public StudyResult Run(StudyOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads, 1);
        var offered = new OfferedTables(tables);
        var plan = new StudyPlan(settings, offered);
        offered.RefuseUnread();
        var progress = options.Progress;
        var outcome = Runner.Run(
            plan,
            new()
            {
                Folder = options.Folder,
                Work = new()
                {
                    Threads = options.Threads,
                    Cancellation = cancellation,
                    Progress = progress is null ? null : progress.Report,
                },
            }
        );
        progress?.Report(1);
        return new(outcome);
    }

    private static Setting Copy(Setting setting)
    {
        if (setting.Value is not SettingTable table)
        {
            return setting;
        }

        var copy = new SettingTable();
        foreach (var (key, value) in table)
        {
            copy[key] = Copy(value);
        }

        return setting with
        {
            Value = copy,
        };
    }

    private Study With(string section, MemoryTable table)
    {
        ArgumentException.ThrowIfNullOrEmpty(section);
        return new(settings, new(tables) { [Lexis.Accents.Compose(section)] = table });
    }
}
