"""Writes the table that Accents.cs reads, from Python's copy of the Unicode Character Database: python3 accents.py > accents.txt"""
import unicodedata

print(f"# From the Unicode Character Database {unicodedata.unidata_version}, (c) Unicode, Inc., under the Unicode License. Written by accents.py.")
print("# In hexadecimal: a character, its combining class, 1 if its parts compose to it again, and its canonical parts.")
for code in range(0x110000):
    letter = chr(code)
    parts = unicodedata.decomposition(letter)
    parts = "" if parts.startswith("<") or 0xAC00 <= code <= 0xD7A3 else parts
    if parts or unicodedata.combining(letter):
        composes = bool(parts) and unicodedata.normalize("NFC", letter) == letter
        print(f"{code:04X} {unicodedata.combining(letter):X} {composes:d} {parts}".rstrip())
