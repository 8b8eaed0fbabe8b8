using System.Buffers;
using System.Buffers.Binary;
using System.Data;
using System.Data.Common;
using System.Globalization;
using System.IO.Hashing;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace AtRisk.Ingest;

/// <summary>Runs a study's queries, and streams the rows of each into a private temporary file.</summary>
internal static class QueryRunner
{
    /// <summary>The first query asked of a database brings all the study's others from it, in one transaction.</summary>
    public static QueryRows RowsOf(Query query)
    {
        lock (query.Study)
        {
            if (query.Rows is null)
            {
                var database = Resolve(query);
                List<Query> together = [.. query.Study.Where(other => other.Rows is null && Resolve(other).Identity == database.Identity)];
                database.Session(() => Run(database, together));
            }

            return query.Rows!;
        }
    }

    private static Database Resolve(Query query)
    {
        var (text, isVariable) = query.Database;
        var address = isVariable ? Environment.GetEnvironmentVariable(text) : text;
        return Database.Parse(address?.Trim() ?? "")
            ?? throw new BadStudyException(
                $"{query.Name}: the environment variable {Wording.Printable(text)} {(address is null ? "is not set" : "holds no address of a database")}.\n{Database.Help}"
            );
    }

    private static void Run(Database database, List<Query> queries)
    {
        var (current, stage, remedy) = (queries[0], "could not connect to", database.ConnectionHelp);
        DbConnection? connection = null;
        try
        {
            var transaction = database.Begin();
            connection = transaction.Connection;
            (stage, remedy) = ("failed in", "None of its rows were used. Correct the query or, if the connection was lost, run again.");
            var results = queries.ConvertAll(query => Fetch(database, transaction, current = query));

            // A driver may take a broken connection for the end of the rows. It cannot also end the transaction.
            transaction.Rollback();
            foreach (var (query, rows) in queries.Zip(results))
            {
                query.Rows = rows;
            }
        }
        catch (Exception fault)
            when (fault
                    is DbException
                        or InvalidOperationException
                        or SocketException
                        or TimeoutException
                        or ArgumentException
                        or NotSupportedException
                        or CryptographicException
            )
        {
            var message = fault.InnerException switch
            {
                NotSupportedException ours => ours.Message,
                { } cause => $"{fault.Message}: {cause.Message}",
                _ => fault.Message,
            };
            message = Wording.Printable(database.WithoutPasswords(message).Split("\nPOSITION")[0].ReplaceLineEndings(" ").Trim().TrimEnd('.'));
            throw new BadDataException($"{current.Name} {stage} {database.Name}: {message}.\n{remedy}");
        }
        catch (DllNotFoundException)
        {
            throw new BadDataException(
                $"{current.Name} needs the system's ODBC library, which is not installed.\nInstall unixodbc, and the database's driver."
            );
        }
        finally
        {
            connection?.Dispose();
        }
    }

    private static QueryRows Fetch(Database database, DbTransaction transaction, Query query)
    {
        var prepared = database.Prepare(transaction, query.Text);
        using var command = prepared.Command;
        using var reader = command.ExecuteReader(CommandBehavior.SequentialAccess);
        var columns = prepared.Columns ?? database.ColumnsOf(reader);
        if (columns.Length == 0)
        {
            throw new BadDataException($"{query.Name} gives no table.\nWrite one SELECT statement.");
        }

        // A sum of the rows' hashes is the same in any order.
        var sum = XxHash128.HashToUInt128(Encoding.UTF8.GetBytes(string.Join('\n', columns.Select(column => (column.Name, column.IsNumber)))));
        var (spool, block) = (PrivateFile.Create(), new ArrayBufferWriter<byte>());
        var (rows, held, bytes) = (0L, 0, 0L);
        while (reader.Read())
        {
            var start = block.WrittenCount;
            for (var k = 0; k < columns.Length; k++)
            {
                Append(block, database.Text(reader, k));
            }

            if (block.WrittenCount - start > Limits.RowBytes)
            {
                throw new BadDataException(
                    $"{query.Name}, row {Wording.Number(rows + 1)}: the row is too long.\nSelect only the columns that the study needs."
                );
            }

            sum += XxHash128.HashToUInt128(block.WrittenSpan[start..]);
            (rows, held, bytes) = (rows + 1, held + 1, bytes + block.WrittenCount - start);
            if (block.WrittenCount >= RowBlock.UsualBytes)
            {
                Flush(spool, block, held);
                held = 0;
            }
        }

        if (held > 0)
        {
            Flush(spool, block, held);
        }

        if (reader.NextResult() && reader.FieldCount > 0)
        {
            throw new BadDataException($"{query.Name} gives more than one table.\nWrite one SELECT statement.");
        }

        var fingerprint = "rows128:" + sum.ToString("x32", CultureInfo.InvariantCulture);
        return new(spool, columns, new(query.Name, bytes, fingerprint) { Query = (database.Name, query.Text, rows) });
    }

    private static void Append(ArrayBufferWriter<byte> block, string? text)
    {
        var room = block.GetSpan(4 + Encoding.UTF8.GetMaxByteCount(text?.Length ?? 0));
        var length = text is null ? -1 : Encoding.UTF8.GetBytes(text, room[4..]);
        BinaryPrimitives.WriteInt32LittleEndian(room, length);
        block.Advance(4 + Math.Max(0, length));
    }

    private static void Flush(FileStream spool, ArrayBufferWriter<byte> block, int rows)
    {
        PrivateFile.Write("A query's result", () =>
        {
            spool.Write(MemoryMarshal.AsBytes<int>([block.WrittenCount, rows]));
            spool.Write(block.WrittenSpan);
        });
        block.ResetWrittenCount();
    }
}
