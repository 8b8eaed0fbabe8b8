namespace AtRisk.Ingest;

/// <summary>The numbers of the fields that are read, by struct, as parquet.thrift gives them.</summary>
internal static class Field
{
    /// <summary>FileMetaData.</summary>
    public static class Footer
    {
        public const int Schema = 2;
        public const int Rows = 3;
        public const int RowGroups = 4;
    }

    /// <summary>RowGroup.</summary>
    public static class Group
    {
        public const int Chunks = 1;
        public const int Rows = 3;
    }

    /// <summary>SchemaElement.</summary>
    public static class Element
    {
        public const int Type = 1;
        public const int Width = 2;
        public const int Repetition = 3;
        public const int Name = 4;
        public const int Children = 5;
        public const int ConvertedType = 6;
        public const int Scale = 7;
        public const int LogicalType = 10;
    }

    /// <summary>LogicalType.</summary>
    public static class Logical
    {
        public const int Decimal = 5;
        public const int Date = 6;
        public const int Time = 7;
        public const int Timestamp = 8;
        public const int Integer = 10;
        public const int Uuid = 14;
        public const int Float16 = 15;
    }

    /// <summary>DecimalType.</summary>
    public static class Decimal
    {
        public const int Scale = 1;
    }

    /// <summary>TimestampType.</summary>
    public static class Timestamp
    {
        public const int IsUtc = 1;
        public const int Unit = 2;
    }

    /// <summary>TimeUnit.</summary>
    public static class Unit
    {
        public const int Micros = 2;
        public const int Nanos = 3;
    }

    /// <summary>IntType.</summary>
    public static class Integer
    {
        public const int IsSigned = 2;
    }

    /// <summary>ColumnChunk.</summary>
    public static class Chunk
    {
        public const int FilePath = 1;
        public const int Metadata = 3;
        public const int Encryption = 8;
    }

    /// <summary>ColumnMetaData.</summary>
    public static class Metadata
    {
        public const int Type = 1;
        public const int Codec = 4;
        public const int Values = 5;
        public const int DataOffset = 9;
        public const int DictionaryOffset = 11;
    }

    /// <summary>PageHeader.</summary>
    public static class Page
    {
        public const int Kind = 1;
        public const int Size = 2;
        public const int StoredSize = 3;
        public const int Checksum = 4;
        public const int Data = 5;
        public const int Dictionary = 7;
        public const int DataV2 = 8;
    }

    /// <summary>DataPageHeader; the header of every kind of page starts with its count of values.</summary>
    public static class Data
    {
        public const int Values = 1;
        public const int Encoding = 2;
        public const int NullEncoding = 3;
    }

    /// <summary>DataPageHeaderV2.</summary>
    public static class DataV2
    {
        public const int Encoding = 4;
        public const int DefinitionBytes = 5;
        public const int RepetitionBytes = 6;
        public const int IsCompressed = 7;
    }
}
