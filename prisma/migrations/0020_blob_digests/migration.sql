-- An older blob gets its digest when it is first compared.
ALTER TABLE blobs ADD COLUMN sha256 text;
