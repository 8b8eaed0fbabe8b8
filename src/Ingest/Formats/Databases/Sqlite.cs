using System.Data.Common;
using System.Text;

namespace AtRisk.Ingest;

/// <summary>SQLite, through its ODBC driver, which left to itself makes a file that is not there and prints 15 digits of a number.</summary>
internal sealed class Sqlite(string text) : Odbc(text, "NoCreat=1;" + text)
{
    public override string ConnectionHelp => "Check that the database and its driver are there. A relative path starts from the working folder.";

    public override (DbCommand Command, QueryColumn[]? Columns) Prepare(DbTransaction transaction, string query)
    {
        CheckLetters(transaction, query);
        if (SqlText.OneOfSqlite(query) is not { } statement || TryDescribe(transaction, statement) is not { } columns)
        {
            // It is no single SELECT. The database says best what is wrong with it.
            return base.Prepare(transaction, query);
        }

        // quote() writes as many digits as it takes to read the same number back.
        var names = columns.Select((_, k) => $"c{Wording.Number(k)}").ToList();
        var values = names.Select(name => $"case typeof({name}) when 'real' then quote({name}) else {name} end");
        var exact = $"with atrisk_rows({string.Join(", ", names)}) as (\n{statement}\n) select {string.Join(", ", values)} from atrisk_rows";
        return (Plain(transaction, exact), columns);
    }

    // The type of a computed column is that of its first value. Any column of numbers may hold doubles, and none holds floats.
    private QueryColumn[]? TryDescribe(DbTransaction transaction, string statement)
    {
        try
        {
            using var command = Plain(transaction, $"select * from (\n{statement}\n) limit 1");
            using var reader = command.ExecuteReader();
            var columns = ColumnsOf(reader);

            // A subquery calls a second "id" "id:1", which would hide that the name could mean either.
            string Own(string name) => name.Split(':') is [var stem, [>= '0' and <= '9', ..]] && columns.Any(each => each.Name == stem) ? stem : name;
            return Array.ConvertAll(columns, column => new QueryColumn(Own(column.Name), column.IsNumber ? QueryType.Double : QueryType.Text));
        }
        catch (DbException)
        {
            return null;
        }
    }

    // A manager that cannot recode a letter sends another in its place, and the query would then choose other rows.
    private static void CheckLetters(DbTransaction transaction, string query)
    {
        var letters = query.EnumerateRunes().Where(letter => !letter.IsAscii).Distinct();
        foreach (var letter in letters.Where(letter => !Arrives(transaction, letter)))
        {
            throw new NotSupportedException($"the ODBC manager cannot pass on \"{letter}\"; write it as char({Wording.Number(letter.Value)})");
        }
    }

    private static bool Arrives(DbTransaction transaction, Rune letter)
    {
        try
        {
            using var command = Plain(transaction, $"select 1 where '{letter}' = char({Wording.Number(letter.Value)})");
            using var reader = command.ExecuteReader();
            return reader.Read();
        }
        catch (DbException)
        {
            return false;
        }
    }
}
