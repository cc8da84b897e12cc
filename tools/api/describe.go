package main

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// publicNames gives each type the name by which users know it, so that a type may move to another package
// and leave an alias behind.
type publicNames map[*types.TypeName]string

// describe returns a line "name: what it is" for everything that the packages export.
// Where a type has several names, one in the promised lines is preferred.
func describe(packages []*types.Package, promised []string) (lines []string) {
	var objects []types.Object
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			if object := p.Scope().Lookup(name); object.Exported() {
				objects = append(objects, object)
			}
		}
	}
	names := publicNames{}
	for _, object := range objects {
		named, isNamed := types.Unalias(object.Type()).(*types.Named)
		if _, isType := object.(*types.TypeName); isType && isNamed {
			name := qualified(object)
			if names[named.Obj()] == "" || slices.ContainsFunc(promised, func(line string) bool { return strings.HasPrefix(line, name+": type") }) {
				names[named.Obj()] = name
			}
		}
	}
	for _, object := range objects {
		name, t := qualified(object), object.Type()
		switch object := object.(type) {
		case *types.Const:
			lines = append(lines, fmt.Sprintf("%s: const %s = %s", name, names.of(t), object.Val().ExactString()))
		case *types.Var:
			lines = append(lines, name+": var "+names.of(t))
		case *types.Func:
			lines = append(lines, name+": "+names.of(t))
		case *types.TypeName:
			lines = append(lines, names.describeType(name, t)...)
		}
	}
	return lines
}

func qualified(object types.Object) string {
	if object.Pkg() == nil {
		return object.Name()
	}
	return object.Pkg().Name() + "." + object.Name()
}

// describeType gives a struct's fields a line each, so that more can be added.
func (n publicNames) describeType(name string, t types.Type) []string {
	lines := []string{name + ": type " + n.of(t.Underlying())}
	if fields, ok := t.Underlying().(*types.Struct); ok {
		lines[0] = name + ": type struct"
		if types.Comparable(t) {
			lines = append(lines, name+" == "+name+": allowed")
		}
		for field := range fields.Fields() {
			if field.Exported() {
				lines = append(lines, name+"."+field.Name()+": field "+n.of(field.Type()))
			}
		}
	}
	for receiver, set := range []types.Type{t, types.NewPointer(t)} {
		for method := range types.NewMethodSet(set).Methods() {
			if m := method.Obj(); m.Exported() {
				lines = append(lines, fmt.Sprintf("(%s%s).%s: %s", strings.Repeat("*", receiver), name, m.Name(), n.of(m.Type())))
			}
		}
	}
	return lines
}

// of writes a type as Go does, but with public names, and without the names of parameters.
func (n publicNames) of(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		name := n[t.Obj()]
		if name == "" {
			name = qualified(t.Obj())
		}
		if arguments := slices.Collect(t.TypeArgs().Types()); arguments != nil {
			name += "[" + n.list(arguments) + "]"
		}
		return name
	case *types.Pointer:
		return "*" + n.of(t.Elem())
	case *types.Slice:
		return "[]" + n.of(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), n.of(t.Elem()))
	case *types.Map:
		return "map[" + n.of(t.Key()) + "]" + n.of(t.Elem())
	case *types.Tuple:
		var members []types.Type
		for v := range t.Variables() {
			members = append(members, v.Type())
		}
		return n.list(members)
	case *types.Signature:
		parameters := n.of(t.Params())
		if t.Variadic() {
			parameters += "..."
		}
		return strings.TrimSuffix(fmt.Sprintf("func(%s) (%s)", parameters, n.of(t.Results())), " ()")
	case *types.Interface:
		var methods []string
		for m := range t.Methods() {
			methods = append(methods, m.Name()+" "+n.of(m.Type()))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	default:
		return types.TypeString(t, (*types.Package).Name)
	}
}

func (n publicNames) list(all []types.Type) string {
	words := make([]string, len(all))
	for k, t := range all {
		words[k] = n.of(t)
	}
	return strings.Join(words, ", ")
}
