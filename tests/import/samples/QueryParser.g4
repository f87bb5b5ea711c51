parser grammar QueryParser;

options { tokenVocab = QueryLexer; }

columns : NAME (',' NAME)* ;

query : 'select' columns FROM NAME (WHERE NAME '=' TEXT)? EOF ;
